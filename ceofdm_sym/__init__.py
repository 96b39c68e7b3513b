"""Proofs and certified reference values for constant-envelope OFDM radar waveforms."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ceofdm_sym.errors import InputError, InternalError, PrecisionError

if TYPE_CHECKING:
    from ceofdm_sym.api.checks import check, check_files, check_text
    from ceofdm_sym.api.results import Report, Result
    from ceofdm_sym.api.reviews import Review, review
    from ceofdm_sym.deriving.derivation import Derivation, derive
    from ceofdm_sym.grading.comparison import Comparison
    from ceofdm_sym.grading.grade import compare
    from ceofdm_sym.numerics.mainlobe import Ellipse, Mainlobe
    from ceofdm_sym.numerics.quantities import gbf, gbf_table
    from ceofdm_sym.numerics.sidelobes import Sidelobes
    from ceofdm_sym.numerics.value import Value
    from ceofdm_sym.numerics.waveform import Waveform
    from ceofdm_sym.tables.table import write_table

__version__ = "0.1.0"

__all__ = [
    "Comparison",
    "Derivation",
    "Ellipse",
    "InputError",
    "InternalError",
    "Mainlobe",
    "PrecisionError",
    "Report",
    "Result",
    "Review",
    "Sidelobes",
    "Value",
    "Waveform",
    "check",
    "check_files",
    "check_text",
    "compare",
    "derive",
    "gbf",
    "gbf_table",
    "review",
    "write_table",
]

# Public names load on first use, so that importing the package loads neither SymPy nor Matplotlib.
_HOMES: dict[str, str] = {
    "Ellipse": "numerics.mainlobe",
    "Mainlobe": "numerics.mainlobe",
    "Sidelobes": "numerics.sidelobes",
    "Derivation": "deriving.derivation",
    "derive": "deriving.derivation",
    "Report": "api.results",
    "Result": "api.results",
    "check": "api.checks",
    "check_files": "api.checks",
    "check_text": "api.checks",
    "Review": "api.reviews",
    "review": "api.reviews",
    "Comparison": "grading.comparison",
    "compare": "grading.grade",
    "write_table": "tables.table",
    "Value": "numerics.value",
    "Waveform": "numerics.waveform",
    "gbf": "numerics.quantities",
    "gbf_table": "numerics.quantities",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)


def load_ipython_extension(shell: Any) -> None:
    """`%load_ext ceofdm_sym` calls this, to install the `%%check` cell magic."""
    from ceofdm_sym.api.magic import register

    register(shell)
