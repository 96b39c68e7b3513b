"""Choose the command, and turn errors into one message and an exit status."""

import argparse
import io
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from ceofdm_sym import __version__
from ceofdm_sym.errors import InputError, InternalError, PrecisionError
from ceofdm_sym.printable import printable

# Each is a module here with `configure(parser)` and `run(arguments) -> exit status`.
COMMANDS = {
    "verify": "check the bundled audit of the paper",
    "check": "check derivation files or folders",
    "derive": "work a closed form out from its definition, step by step",
    "gbf": "one generalized Bessel function, or a range of orders",
    "value": "one quantity of a waveform",
    "table": "write a file of reference values",
    "compare": "grade your own computed values against the reference",
    "plot": "the paper's figures, for any waveform",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, *, prog: str, description: str | None = None) -> None:
        super().__init__(
            prog=prog,
            description=description,
            allow_abbrev=False,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        # argparse takes only plain decimals for negative numbers: add -1/3, -1e-3, -pi/2, -1,2.
        self._negative_number_matcher = re.compile(r"-(?!-|[hovq]$)")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")


def _parse(words: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="ceofdm-sym",
        description="Proofs and certified reference values for CE-OFDM radar waveforms.",
    )
    parser.epilog = "exit status: 0 all as expected, 1 failed or undecided, 2 bad input"
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if words and words[0] == name:
            module = import_module(f"ceofdm_sym.cli.{name}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser.parse_args(words or ["--help"])


def _fail(message: str, status: int) -> int:
    print(f"ceofdm-sym: {printable(message)}", file=sys.stderr)
    return status


def _allow_mathematics() -> None:
    """Files and pipes get UTF-8. A terminal keeps its encoding, with escapes for what it lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def main(argv: Sequence[str] | None = None) -> int:
    _allow_mathematics()
    try:
        arguments = _parse(sys.argv[1:] if argv is None else argv)
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        return _fail(f"error: {error}", 2)
    except PrecisionError as error:
        return _fail(f"error: {error}", 1)
    except InternalError as error:
        return _fail(f"internal error, please report it: {error}", 3)
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    except BrokenPipeError:
        # The reader has gone, as with `| head`; keep the flush at exit from failing again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status
