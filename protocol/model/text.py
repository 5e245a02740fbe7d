"""Text from outside, made fit to show."""


def printable(text: str) -> str:
    """The same text, with a space for each character that a terminal would act on and not draw."""
    if text.isprintable():
        return text
    return "".join(character if character.isprintable() else " " for character in text)


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
