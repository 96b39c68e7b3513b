"""Check claims from Python."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ceofdm_sym.api.describe import report_of, result_of
from ceofdm_sym.api.results import Report, Result
from ceofdm_sym.checking import documents
from ceofdm_sym.checking.claims import judge
from ceofdm_sym.checking.limits import DEFAULT_DIGITS, DEFAULT_TIMEOUT, Options
from ceofdm_sym.checking.pool import POOL
from ceofdm_sym.errors import InputError, InternalError
from ceofdm_sym.numerics.limits import quote


def check(
    lhs: Any,
    rhs: Any,
    given: Iterable[Any] = (),
    *,
    relation: str = "=",
    timeout: float = DEFAULT_TIMEOUT,
    digits: int = DEFAULT_DIGITS,
    recheck: bool = False,
) -> Result:
    """Decide whether `lhs` equals `rhs`, or stands to it in `relation` ("<", "<=", ">", ">=").

    The sides are SymPy expressions. The claim is about every value that the symbols' assumptions
    and the SymPy conditions in `given` allow. It is the expression that SymPy built: `x/x` is 1
    before it arrives, so use `check_text` where that matters.

    The verdict is "proved", "refuted" (with a witness and often a repair), "supported" (the sides
    agree to `digits` digits at every trial point) or "undecided" (with the reason, such as that
    `timeout` seconds have passed). With `recheck`, each step of a proof is tried numerically too.

    Raises InputError for what cannot be read and for conditions that nothing meets, and
    InternalError if the prover and the refuter disagree.

    >>> from sympy import Sum, symbols
    >>> k, n = symbols("k n", integer=True, positive=True)
    >>> check(Sum(k, (k, 1, n)), n * (n + 1) / 2).verdict
    'proved'
    """
    from ceofdm_sym.notation.sympy_input.expressions import claim_from_sympy

    options = Options(timeout, digits, recheck=recheck)
    claim = claim_from_sympy(lhs, rhs, given, relation)
    judgement = judge(claim, timeout=options.timeout, digits=options.digits, recheck=recheck)
    return result_of(claim, judgement)


def check_text(
    text: str,
    *,
    timeout: float = DEFAULT_TIMEOUT,
    digits: int = DEFAULT_DIGITS,
    jobs: int = 1,
    recheck: bool = False,
) -> Report:
    r"""Check each claim of a derivation, given as the Markdown text that a file would hold.

    Each claim has `timeout` seconds, and `jobs` of them are checked at once. A formula that cannot
    be read gets the verdict "error", and the others are still checked. With `recheck`, each step
    of a proof is tried numerically too.

    Raises InputError for a bad option, and InternalError if the prover and the refuter disagree.

    >>> check_text(r"$$ \sum_{k=1}^{4} k = 10 \tag{ten} $$")["ten"].verdict
    'proved'
    """
    options = Options(timeout, digits, jobs, recheck)
    if not isinstance(text, str):
        raise InputError(f"text must be a string, not {quote(text)}")
    POOL.warm(1)
    return _report(documents.read_text(text), options)


def check_files(
    *paths: str | os.PathLike[str],
    timeout: float = DEFAULT_TIMEOUT,
    digits: int = DEFAULT_DIGITS,
    jobs: int = 1,
    recheck: bool = False,
) -> Report:
    """Check derivation files, and the Markdown files below folders, as `check_text` does text.

    A file that cannot be read, or that holds no claim, is among the report's `problems`.
    """
    options = Options(timeout, digits, jobs, recheck)
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError(f"give one or more paths, each as an argument, not {quote(paths)}")
    POOL.warm(1)
    return _report(documents.read_paths(map(Path, paths)), options)


def _report(reading: documents.Reading, options: Options) -> Report:
    checked = documents.check_reading(reading, options)
    for item in checked.items:
        if isinstance(item.error, InternalError):
            raise item.error
    return report_of(checked)
