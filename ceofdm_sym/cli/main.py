"""Choose the command, and turn errors into one message and an exit status."""

import argparse
import io
import os
import re
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

from ceofdm_sym import __version__
from ceofdm_sym.errors import InputError, InternalError, PrecisionError
from ceofdm_sym.numerics.stopping import STOP_SIGNALS
from ceofdm_sym.printable import printable

# Each is a module here with `configure(parser)` and `run(arguments) -> exit status`.
COMMANDS = {
    "verify": "check the bundled audit of the paper",
    "review": "check a paper, notebook or lecture as it is",
    "check": "check derivation files or folders",
    "derive": "work a closed form out from its definition, step by step",
    "gbf": "one generalized Bessel function, or a range of orders",
    "value": "one quantity of a waveform",
    "table": "write a file of reference values",
    "compare": "grade your own computed values against the reference",
    "plot": "the paper's figures, for any waveform",
}

# argparse takes -1/3, -1e-3, -pi/2 and -1,2 for options. No number begins like our short options.
_NEGATIVE = re.compile(r"-[^-hovq]")


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=formatter, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")


def _parse(words: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="ceofdm-sym",
        description="Proofs and certified reference values for CE-OFDM radar waveforms.",
    )
    parser.epilog = "exit status: 0 all as expected, 1 failed or undecided, 2 bad input"
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(prog=parser.prog, metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if words and words[0] == name:
            module = import_module(f"ceofdm_sym.cli.{name}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return _parse_with_negatives(parser, words or ["--help"])


def _parse_with_negatives(parser: _Parser, words: Sequence[str]) -> argparse.Namespace:
    """A space in front makes each negative number a value to argparse, and is then taken off."""
    spaced = {f" {word}" for word in words if _NEGATIVE.match(word)}

    def restored(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(restored, value))
        is_spaced = isinstance(value, str | Path) and str(value) in spaced
        return type(value)(str(value)[1:]) if is_spaced else value

    try:
        found = parser.parse_args([f" {word}" if f" {word}" in spaced else word for word in words])
    except InputError as error:
        raise InputError(re.sub(r"(?<=[ ']) (?=-)", "", str(error))) from None
    return argparse.Namespace(**{name: restored(value) for name, value in vars(found).items()})


class _Terminated(BaseException):
    """Its argument is the number of the signal."""


@contextmanager
def _cleaning_up_if_terminated() -> Iterator[None]:
    """SIGTERM and SIGHUP unwind as Ctrl-C does, unless they are handled or ignored (nohup)."""

    def unwind(number: int, _frame: object) -> NoReturn:
        raise _Terminated(number)

    is_main = threading.current_thread() is threading.main_thread()
    taken = [n for n in STOP_SIGNALS if is_main and signal.getsignal(n) == signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, unwind)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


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
        with _cleaning_up_if_terminated():
            status: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        return _fail(f"error: {error}", 2)
    except PrecisionError as error:
        return _fail(f"error: {error}", 1)
    except InternalError as error:
        return _fail(f"internal error, please report it: {error}", 3)
    except BrokenExecutor:
        return _fail("error: a worker process died; if memory ran out, use fewer --jobs", 1)
    except _Terminated as stop:
        return _fail("terminated", 128 + stop.args[0])
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    except BrokenPipeError:
        # The reader has gone, as with `| head`; keep the flush at exit from failing again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status
