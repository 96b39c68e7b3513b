"""What every file format is read into: named arrays whose meaning is not yet known."""

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray


@dataclass(frozen=True)
class Field:
    """A column or variable. Numbers from text stay text, so that no digit is lost."""

    name: str
    data: NDArray[Any]
    lines: NDArray[Any] | None = None
    """The line of each entry, in a text file."""


@dataclass
class Contents:
    """A file's named fields, or else its one block of numbers without names."""

    fields: list[Field] = field(default_factory=list)
    block: Field | None = None
    record: dict[str, Any] | None = None
    """What a table of ours says about itself."""
    notes: list[str] = field(default_factory=list)
    """What was passed over, for the report."""
    doubt: str = ""
    """What may explain a failure or a refusal, should there be one."""
    stated: dict[str, float] = field(default_factory=dict)
    """The T and h that a title or a comment gives."""
