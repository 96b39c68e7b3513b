"""The one place where a user's text file is read and decoded."""

from __future__ import annotations

import codecs
import os

from ceofdm_sym.errors import InputError

DEFAULT_MAX_BYTES = 256 * 2**20

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_SAMPLE_BYTES = 4096


def read_text_file(path: str | os.PathLike[str], *, max_bytes: int = DEFAULT_MAX_BYTES) -> str:
    """The text of a file, as `decode` gives it. Raises `InputError` if it cannot be read."""
    name = os.fspath(path)
    if os.path.isdir(name):
        raise InputError(f"cannot read {name!r}: it is a folder")
    try:
        with open(name, "rb") as file:
            data = file.read(max_bytes + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot read {name!r}: {cause.lower()}") from None
    if len(data) > max_bytes:
        raise InputError(f"{name!r} is larger than the limit of {max_bytes:,} bytes")
    return decode(data, name)


def decode(data: bytes, name: str) -> str:
    """Text with no byte-order mark and with `\\n` at the end of each line.

    The encoding is the one that a mark names; else UTF-16 if the zero bytes show it; else UTF-8;
    else Windows-1252. A file does not say which legacy code page it uses, but all of them agree on
    ASCII, so a caller must refuse letters that it does not know wherever they would matter.
    """
    encoding = next((_MARKS[mark] for mark in _MARKS if data.startswith(mark)), None)
    encoding = encoding or _unmarked_utf16(data[:_SAMPLE_BYTES])
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"{name!r} is not text, or is damaged: byte {error.start} is not {encoding.upper()}"
            ) from None
        text = _despite_damage(data)
    if "\0" in text:
        raise InputError(f"{name!r} is not a text file: it holds zero bytes")
    # MS-DOS programs end a file with Ctrl-Z.
    return unify_lines(text.removesuffix("\x1a"))


def unify_lines(text: str) -> str:
    """The text without a leading byte-order mark, and with `\\n` for each kind of line end."""
    return text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _despite_damage(data: bytes) -> str:
    """UTF-8 with a stray byte or two, or else a legacy code page."""
    text = data.decode("utf-8", errors="replace")
    stray = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - stray
    return text if sound >= stray else data.decode("cp1252", errors="replace")


def _unmarked_utf16(sample: bytes) -> str | None:
    """ASCII in UTF-16 has a zero in every other byte, which no other text has."""
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= len(sample) // 8 or min(even, odd) > max(even, odd) // 8:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"
