"""The screens as they are over a capture."""
