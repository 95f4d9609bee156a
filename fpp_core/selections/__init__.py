"""The one point of a result that a page or a report presents, and what can be said and done about it."""
