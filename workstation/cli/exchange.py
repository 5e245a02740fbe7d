"""`highveld exchange`: the practice exchange alone."""


def exchange() -> None:
    """Run the practice exchange alone."""
