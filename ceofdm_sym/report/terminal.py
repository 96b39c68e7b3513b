"""Show lines on standard output: coloured and wrapped on a terminal, and as they are elsewhere."""

import sys
import textwrap
from collections.abc import Iterable

from ceofdm_sym.printable import printable
from ceofdm_sym.report.text import Line, joined

_STYLES = {
    "proved": "green",
    "supported": "cyan",
    "refuted": "red",
    "suspect": "red",
    "undecided": "yellow",
    "note": "yellow",
    "error": "bold red",
    "unchecked": "dim",
    "definition": "dim",
    "heading": "bold",
    "rule": "bold",
}


def show(lines: Iterable[Line]) -> None:
    if not sys.stdout.isatty():
        print(joined(lines))
        return
    from rich.console import Console
    from rich.text import Text

    console = Console()
    for text, indent, label, tone in lines:
        label = printable(label)
        rows = textwrap.wrap(
            label + printable(text),
            max(console.width, indent + 30),
            initial_indent=" " * indent,
            subsequent_indent=" " * (indent + (len(label) if text and len(label) < 20 else 2)),
            break_on_hyphens=False,
        )
        styled = Text("\n".join(rows))
        styled.stylize(_STYLES.get(tone, ""), indent, indent + len(label) if text else None)
        console.print(styled, soft_wrap=True)
