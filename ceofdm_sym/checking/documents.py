"""Find and read derivation files, and check each of their claims."""

import os
import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from ceofdm_sym import notation
from ceofdm_sym.checking.batch import run_tasks
from ceofdm_sym.checking.claims import judge
from ceofdm_sym.checking.evidence import Judgement
from ceofdm_sym.checking.limits import Options
from ceofdm_sym.checking.pool import POOL
from ceofdm_sym.errors import InputError, InternalError
from ceofdm_sym.formula.claims import Claim
from ceofdm_sym.numerics.jobs import Progress

Failure = InputError | InternalError

_SUFFIXES = (".md", ".markdown")
_DOCUMENTS = (".tex", ".ipynb", ".qmd", ".rst")
_USE_REVIEW = (
    "`check` reads derivation files, in Markdown and with every symbol declared; "
    "for a paper or a notebook as it stands, use `ceofdm-sym review`"
)
_UNDECLARED = (
    "from here on, formulas use names that are not declared. "
    "Put this before them, and correct the domains:"
)
_NO_CLAIM = "no claim was found; a claim is a displayed formula, as in $$ a = b $$"


@dataclass(frozen=True)
class Item:
    """One entry of a file; once checked, with the judgement or the error that it came to."""

    file: str | None
    entry: notation.Entry
    judgement: Judgement | None = None
    error: Failure | None = None
    # What to tell in place of the error, if one `given` block mends it with others of its file.
    advice: str = ""


@dataclass
class Reading:
    """`problems` are faults of whole files, which do not keep the others from being checked."""

    items: list[Item] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def add(self, document: notation.Document, file: str | None, *, needs_claim: bool) -> None:
        items = [Item(file, entry, error=entry.error) for entry in document.entries]
        missing = notation.missing_declarations(document)
        # One name in one formula is better told by its own error, which points at it.
        if (
            missing is not None
            and missing.mended
            and max(map(len, (missing.mended, missing.lines))) > 1
        ):
            line = items[min(missing.mended)].entry.line
            place = f"{file}:{line}" if file else f"line {line}"
            advice = f"{place}: {_UNDECLARED}\n{missing.block}"
            items = [
                replace(x, advice=advice) if k in missing.mended else x for k, x in enumerate(items)
            ]
        self.items += items
        if needs_claim and not any(entry.claim or entry.error for entry in document.entries):
            self.problems.append(f"{file}: {_NO_CLAIM}" if file else _NO_CLAIM)


def read_text(text: str) -> Reading:
    reading = Reading()
    reading.add(notation.read_text(text, "<text>"), None, needs_claim=True)
    return reading


def read_paths(paths: Iterable[Path], *, relative_to: Path | None = None) -> Reading:
    """Each file, and the Markdown files below each folder. A file named twice is read once."""
    reading, seen = Reading(), set()
    for path in paths:
        is_folder = os.path.isdir(path)
        files = list(_markdown_below(path, reading.problems)) if is_folder else [path]
        if is_folder and all(map(_is_readme, files)):
            reading.problems.append(f"{path}: this folder holds no derivation file (*.md)")
        for file in files:
            if (identity := os.path.realpath(file)) in seen:
                continue
            seen.add(identity)
            name = (file.relative_to(relative_to) if relative_to else file).as_posix()
            try:
                document = notation.read_file(file)
            except InputError as error:
                reading.problems.append(str(error))
            else:
                if file.suffix.lower() in _DOCUMENTS and not _is_derivation(document):
                    reading.problems.append(f"{name}: {_USE_REVIEW}")
                else:
                    reading.add(document, name, needs_claim=not (is_folder and _is_readme(file)))
    return reading


def _is_derivation(document: notation.Document) -> bool:
    """Whatever its name: most of its formulas can be read as they stand."""
    claims = sum(entry.claim is not None for entry in document.entries)
    return claims > 0 and claims >= sum(entry.error is not None for entry in document.entries)


def _is_readme(file: Path) -> bool:
    return file.stem.upper() == "README"


def _markdown_below(folder: Path, problems: list[str]) -> Iterator[Path]:
    def note(error: OSError) -> None:
        problems.append(f"cannot read {error.filename}: {error.strerror}")

    for parent, folders, names in os.walk(folder, onerror=note):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(names):
            if name.lower().endswith(_SUFFIXES) and not name.startswith("."):
                yield Path(parent, name)


def check_reading(reading: Reading, options: Options, progress: Progress | None = None) -> Reading:
    """A claim that stands twice is checked once."""
    first: dict[tuple[Claim, bool], int] = {}
    claims = {
        k: first.setdefault((item.entry.claim, item.entry.expect_refuted), k)
        for k, item in enumerate(reading.items)
        if item.entry.claim is not None
    }
    POOL.warm(min(options.jobs, len(first)))
    tasks = [partial(_checked, reading.items[k], options) for k in first.values()]
    checked = dict(zip(first.values(), run_tasks(tasks, options.jobs, progress), strict=True))
    items = list(reading.items)
    for k, twin in claims.items():
        found = checked[twin]
        items[k] = replace(
            items[k], judgement=found.judgement, error=_placed(found.error, items[k])
        )
    return replace(reading, items=items)


def _placed(error: Failure | None, item: Item) -> Failure | None:
    place = f"{item.file}:{item.entry.line}" if item.file else f"line {item.entry.line}"
    return error and type(error)(f"{place}: {error}")


def _checked(item: Item, options: Options, cancel: threading.Event) -> Item:
    assert item.entry.claim is not None
    try:
        judgement = judge(
            item.entry.claim,
            timeout=options.timeout,
            digits=options.digits,
            expect_refuted=item.entry.expect_refuted,
            steps=options.steps,
            recheck=options.recheck,
            cancel=cancel,
        )
    except (InputError, InternalError) as error:
        return replace(item, error=error)
    return replace(item, judgement=judgement)
