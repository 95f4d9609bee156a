"""What releases promised. Add to these tests; never loosen them."""
