"""One `given` block for all the names that a file uses without declaring them."""

from __future__ import annotations

from dataclasses import dataclass

from ceofdm_sym.notation.document import read_text
from ceofdm_sym.notation.entries import Document
from ceofdm_sym.notation.errors import Usage

# A formula shows one undeclared name at a time, so the file is read again for the next.
_MAX_ROUNDS = 24
_MAX_CHARACTERS = 1_000_000


@dataclass(frozen=True)
class Missing:
    """The lines of the block, and the places in `entries` of the errors that it would mend."""

    lines: tuple[str, ...]
    mended: frozenset[int]

    @property
    def block(self) -> str:
        return "\n".join(["```given", *self.lines, "```"])


def missing_declarations(document: Document) -> Missing | None:
    """What to offer for a document, if it lacks declarations.

    Each line fits the way in which its name is used. The domains are only a start: nothing is
    checked under them.
    """
    usages: dict[str, Usage] = {}
    current, text = document, document.text
    for _ in range(min(_MAX_ROUNDS, _MAX_CHARACTERS // (len(text) + 1))):
        found = [_fitting(e.undeclared, usages) for e in current.entries if e.undeclared]
        # A name that is used before it is defined needs its definition moved, and no declaration.
        defined = {e.definition.name for e in current.entries if e.definition}
        wanted = {
            use.declaration: use
            for use in (*usages.values(), *found)
            if use.declaration and use.name not in defined
        }
        if wanted == usages:
            break
        usages, current = wanted, read_text(text, "", assumed=_lines(wanted))
    failing = {(entry.line, entry.source) for entry in current.entries if entry.error}
    mended = frozenset(
        place
        for place, entry in enumerate(document.entries)
        if entry.error and (entry.line, entry.source) not in failing
    )
    return Missing(_lines(usages), mended) if usages else None


def _fitting(use: Usage, usages: dict[str, Usage]) -> Usage:
    """What was taken for a function in T(1 - x) is a number, if it also stands alone."""
    assumed = any(
        each.name == use.name and each.called and not each.indices for each in usages.values()
    )
    return Usage(use.name, f"{use.name} : real") if assumed and use == Usage(use.name) else use


def _lines(usages: dict[str, Usage]) -> tuple[str, ...]:
    """One line for each domain."""
    numbers = {use.name for use in usages.values() if not use.called and not use.indices}
    by_domain: dict[str, dict[tuple[str, bool, bool], str]] = {}
    for use in usages.values():
        written, domain = use.declaration.split(" : ")
        if not (use.called and not use.indices and use.name in numbers):
            key = (use.name, use.called, bool(use.indices))
            by_domain.setdefault(domain, {}).setdefault(key, written)
    return tuple(f"{', '.join(names.values())} : {domain}" for domain, names in by_domain.items())
