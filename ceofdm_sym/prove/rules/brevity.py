"""Keeping the routine work behind one step out of a proof's steps."""

from collections.abc import Iterator
from contextlib import contextmanager

from ceofdm_sym.prove.catalogue import LEMMAS
from ceofdm_sym.prove.reasoning.context import Context


@contextmanager
def listing_only_lemmas(context: Context) -> Iterator[None]:
    """For work whose result the caller records. A step that trusts a lemma is still listed."""
    with context.aside() as notes:
        yield
    context.trace.notes.extend(note for note in notes if note.rule in LEMMAS)
