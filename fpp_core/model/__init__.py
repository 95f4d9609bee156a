"""The problem as defined in docs/model.md, and the one rule that scores a placement."""
