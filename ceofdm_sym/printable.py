"""Keep users' text from acting on a terminal."""


def printable(text: str) -> str:
    """The text with each control character, except the newline, spelt out as an escape."""
    return "".join(
        char if char.isprintable() or char == "\n" else char.encode("unicode_escape").decode()
        for char in text
    )
