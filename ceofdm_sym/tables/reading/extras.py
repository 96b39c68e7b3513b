"""Load a library that only some file formats need."""

import importlib
from typing import Any

from ceofdm_sym.errors import InputError


def library(module: str, what: str, instead: str) -> Any:
    """The module. `what` says what the file is, and `instead` how to do without."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"{what}, which needs {module}: pip install 'ceofdm-sym[files]', or {instead}"
        ) from None
