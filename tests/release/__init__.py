"""What releases promised. Add to these tests; never loosen them.

Keys and columns may be added. The wording of new notes is no promise, nor is a solver's choice among equal plans.
"""
