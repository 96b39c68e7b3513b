"""Arrays in and arrays out: checked arguments, and results that carry their error estimate."""

from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.limits import quote

Reals: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]

MAX_POINTS = 50_000_000

# Work is cut into blocks of about this many numbers, which bounds memory and suits the cache.
_BLOCK = 1 << 16


@dataclass(frozen=True, eq=False)
class Approximation:
    """Complex values in double precision, with an estimate of the absolute error of each.

    The estimate is conservative and is tested against the certified engine, but it is not
    proven. A value smaller than its `error` has no correct digit. NumPy functions take an
    `Approximation` as its `values`.
    """

    values: Complexes
    error: Reals
    certified: ClassVar[bool] = False

    @property
    def db(self) -> Reals:
        """20 log10 |values|, held at the level of `error` where the value is below it."""
        return 20 * np.log10(np.maximum(np.abs(self.values), self.error))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        values = np.array2string(self.values, precision=8, threshold=6, separator=", ")
        error = np.max(self.error, initial=0)
        return f"Approximation({values}, error about {error:.0e} at most, not certified)"


def approximation(values: Complexes, error: Reals | float) -> Approximation:
    return Approximation(np.asarray(values), np.broadcast_to(error, np.shape(values)))


def reals(numbers: ArrayLike, name: str) -> Reals:
    """The argument as an array of finite doubles."""
    if np.ma.is_masked(numbers):
        raise InputError(f"{name} has masked entries; fill them or leave them out")
    try:
        if isinstance(numbers, range):
            check_size(len(numbers))
        array = np.asarray(numbers)
        check_size(array.size)
        if array.dtype.kind in "cbmM":
            raise TypeError
        array = array.astype(np.float64, copy=False)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold real numbers, not {quote(numbers)}") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, not {array[~np.isfinite(array)][0]}")
    return array


def whole_numbers(numbers: ArrayLike, name: str) -> Reals:
    array = reals(numbers, name)
    if (fractional := array != np.rint(array)).any():
        raise InputError(f"{name} must be whole numbers, not {array[fractional][0]}")
    return array


def check_size(points: int) -> None:
    if points > MAX_POINTS:
        raise InputError(
            f"{points:,} points are too many for one call; the limit is {MAX_POINTS:,}"
        )


def blocks(count: int, width: int, size: int = _BLOCK) -> list[slice]:
    """Cut `count` rows of `width` numbers into blocks of about `size` numbers."""
    step = max(1, size // width)
    return [slice(start, start + step) for start in range(0, count, step)]
