"""The dialogues that take a file."""
