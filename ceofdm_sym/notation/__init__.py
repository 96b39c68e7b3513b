"""The reader for derivation files: Markdown with LaTeX in, formula trees out.

    markdown -> macros -> tokens -> delimiters -> layout (grammar.lark) -> statements -> expressions

The stages up to `layout` know no names. Those after it give each name its declared meaning.
"""

from ceofdm_sym.notation.document import read_file, read_text
from ceofdm_sym.notation.entries import Document, Entry
from ceofdm_sym.notation.errors import NotationError

__all__ = ["Document", "Entry", "NotationError", "read_file", "read_text"]
