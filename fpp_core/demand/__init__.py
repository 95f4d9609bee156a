"""From residents to users."""
