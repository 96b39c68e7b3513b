"""Recognise real and complex numbers as programs and spreadsheets spell them."""

import re

_UNSIGNED = r"(?:(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]{1,9})?|nan|inf(?:inity)?)"
_REAL = re.compile(rf"[+-]?{_UNSIGNED}")
_IMAGINARY = re.compile(rf"([+-]?{_UNSIGNED})\*?(?:im|[ij])")
_COMPLEX = re.compile(rf"([+-]?{_UNSIGNED}) *([+-]) *(-?)({_UNSIGNED})?(?: ?\*? ?)(?:im|[ij])")
_NUMPY_REPR = re.compile(r"np\.(?:float|complex|int)[0-9]+\((.*)\)")
_OTHER_EXPONENT = re.compile(r"(?<=[0-9.])(?:d|\*\^)(?=[+-]?[0-9])")


def parts(cell: str) -> tuple[str, str | None] | None:
    """The real and imaginary parts as plain numerals, or None if the cell is no number.

    The imaginary part is None for a cell written as a real number.
    """
    if _REAL.fullmatch(cell):
        return cell, None
    text = _OTHER_EXPONENT.sub("e", cell.strip().lower().replace("−", "-").replace("–", "-"))
    if wrapped := _NUMPY_REPR.fullmatch(text):
        text = wrapped[1]
    if _REAL.fullmatch(text):
        return text, None
    # Only complex numbers lose their brackets: to an accountant, (0.5) is negative.
    if text.startswith("(") and text.endswith(")"):
        text = text[1:-1].strip()
    if match := _IMAGINARY.fullmatch(text):
        return "0", match[1]
    if match := _COMPLEX.fullmatch(text):
        negative = (match[2] == "-") != (match[3] == "-")
        return match[1], "-" * negative + (match[4] or "1")
    return None


def looks_numeric(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return parts(cell.replace(",", ".")) is not None


def shown(cell: object) -> str:
    """The cell quoted for a message, cut if long."""
    text = str(cell)
    return repr(text if len(text) <= 40 else text[:37] + "...")
