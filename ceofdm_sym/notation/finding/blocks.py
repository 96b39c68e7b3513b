"""What a finder gives the reader, whatever the format of the document."""

from dataclasses import dataclass
from typing import Literal

from ceofdm_sym.notation.errors import Refusal

Kind = Literal["heading", "given", "display", "macros", "marker", "fault"]
EXPECT_REFUTED, UNCHECKED, AFRESH = "expect: refuted", "unchecked", "afresh"


@dataclass(frozen=True)
class Block:
    """`text` stands at offset `at`, with blanks for the marks of a quotation."""

    kind: Kind
    text: str
    at: int
    opening: int
    fault: Refusal | None = None
