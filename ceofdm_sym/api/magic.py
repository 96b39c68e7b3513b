"""The `%%check` cell magic, which `%load_ext ceofdm_sym` installs."""

import argparse
from functools import partial
from typing import Any, NoReturn

from IPython.core.error import UsageError

from ceofdm_sym.api.checks import check_text
from ceofdm_sym.api.results import Report
from ceofdm_sym.checking.limits import DEFAULT_DIGITS, DEFAULT_TIMEOUT
from ceofdm_sym.errors import InputError

_USAGE = "%%check [NAME] [--timeout SECONDS] [--digits N] [--recheck]"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}; write {_USAGE}")


def _check(shell: Any, line: str, cell: str) -> Report:
    """Check the derivation in this cell, and show its verdicts.

    %%check [NAME] [--timeout SECONDS] [--digits N] [--recheck]

    With a NAME, the report is also kept in that variable.
    """
    parser = _Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("name", nargs="?")
    parser.add_argument("--timeout", type=float, default=DEFAULT_TIMEOUT)
    parser.add_argument("--digits", type=int, default=DEFAULT_DIGITS)
    parser.add_argument("--recheck", action="store_true")
    options = parser.parse_args(line.split())
    if options.name is not None and not options.name.isidentifier():
        parser.error(f"{options.name!r} cannot name a variable")
    try:
        # The first line of the cell is the magic's own, so that line numbers match the editor's.
        report = check_text(
            "\n" + cell, timeout=options.timeout, digits=options.digits, recheck=options.recheck
        )
    except InputError as error:
        raise UsageError(str(error)) from None
    if options.name is not None:
        shell.user_ns[options.name] = report
    return report


def register(shell: Any) -> None:
    magic = partial(_check, shell)
    magic.__doc__ = _check.__doc__
    shell.register_magic_function(magic, "cell", "check")
