"""From any user's file to a Table."""
