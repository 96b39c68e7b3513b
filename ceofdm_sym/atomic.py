"""Write a file whole or not at all."""

import io
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ceofdm_sym.errors import InputError


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a binary stream whose content replaces `path` only if the block ends normally.

    A failure or a signal leaves an earlier file whole, and nothing beside it. A symbolic link is
    followed, and an earlier file's permissions are kept. A path that cannot be written raises
    `InputError` on entry, so enter before long work.
    """
    try:
        target = Path(path)
        if target.exists() and not target.is_file():
            # A pipe or device has no earlier content to protect, and must not be replaced.
            if target.is_dir():
                raise InputError(f"cannot write {os.fspath(path)!r}: it is a folder")
            with target.open("wb") as stream:
                yield stream
        else:
            with _replacing(Path(os.path.realpath(target))) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        missing = isinstance(error, FileNotFoundError)
        reason = "its folder does not exist" if missing else error.strerror or str(error)
        raise InputError(f"cannot write {os.fspath(path)!r}: {reason}") from error


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError("it is read-only")
    # The same folder, since a rename is atomic only within one file system.
    draft = target.with_name(f".{target.name[:64]}.{secrets.token_hex(4)}.part")
    try:
        # The draft is only tried now, so that a process killed during the work leaves nothing.
        draft.touch(exist_ok=False)
        draft.unlink()
        content = io.BytesIO()
        yield content
        with draft.open("xb") as stream:
            stream.write(content.getvalue())
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Write `text` as UTF-8 through `atomic_write`."""
    with atomic_write(path) as stream:
        stream.write(text.encode())
