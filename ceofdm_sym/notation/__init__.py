"""The reader for derivation files: Markdown with LaTeX in, formula trees out.

    finding -> typesetting -> meaning -> declarations, claims -> document

The first two know no names. Those after them give each name its declared meaning.
"""

from ceofdm_sym.notation.document import read_file, read_text
from ceofdm_sym.notation.entries import Document, Entry
from ceofdm_sym.notation.errors import NotationError
from ceofdm_sym.notation.missing import Missing, missing_declarations

__all__ = [
    "Document",
    "Entry",
    "Missing",
    "NotationError",
    "missing_declarations",
    "read_file",
    "read_text",
]
