"""The five quantities that tables hold, and their certified values at any list of points."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple, TypeAlias

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics import elementary, quantities
from ceofdm_sym.numerics.exact import PI, ZERO, Exact, J
from ceofdm_sym.numerics.inputs import Number
from ceofdm_sym.numerics.jobs import Progress, run_jobs
from ceofdm_sym.numerics.limits import quote
from ceofdm_sym.numerics.value import Value
from ceofdm_sym.numerics.waveform import Waveform


class Quantity(NamedTuple):
    axes: tuple[str, ...]
    definition: str


QUANTITIES = {
    "gbf": Quantity(
        ("m",),
        "sum_m J_m q^m = exp(sum_l (z_l/2) (gamma_l q^l - 1/(gamma_l q^l))) with gamma_1 = 1",
    ),
    "signal": Quantity(("t",), "s(t)"),
    "spectrum": Quantity(("f",), "S(f) = integral of s(t) exp(-j 2 pi f t) dt"),
    "acf": Quantity(("tau",), "R(tau) = integral of s(t - tau/2) conj(s(t + tau/2)) dt"),
    "af": Quantity(
        ("tau", "nu"),
        "chi(tau, nu) = integral of s(t - tau/2) conj(s(t + tau/2)) exp(j 2 pi nu t) dt",
    ),
}


class GbfArguments(NamedTuple):
    """z_1 … z_L, and γ_2 … γ_L."""

    z: tuple[Exact, ...]
    gamma: tuple[Exact, ...]


Subject: TypeAlias = Waveform | GbfArguments
Point: TypeAlias = tuple[Exact, ...]

_BLOCKS_PER_JOB = 8


def make_subject(
    waveform: Waveform | None, z: Iterable[Number] | None, gamma: Iterable[Number] | None
) -> Subject | None:
    """What the values are of, if the caller has said."""
    if waveform is not None and not isinstance(waveform, Waveform):
        raise InputError(f"waveform must be a Waveform, not {quote(waveform)}")
    if z is None:
        if gamma is not None:
            raise InputError("gamma needs z")
        return waveform
    if waveform is not None:
        raise InputError("give a waveform or z, not both")
    return GbfArguments(*quantities.gbf_arguments(z, gamma))


def gbf_arguments(subject: Subject) -> GbfArguments:
    """For a waveform, those of (19): γ_ℓ = j^-(ℓ-1) exp(j(φ_ℓ - ℓφ_1))."""
    if isinstance(subject, GbfArguments):
        return subject
    first, *others = subject.phases
    angles = (phase - tone * first - (tone - 1) * PI / 2 for tone, phase in enumerate(others, 2))
    return GbfArguments(subject.z, tuple(elementary.exp(J * angle) for angle in angles))


def waveform_of(subject: Subject, quantity: str) -> Waveform:
    if isinstance(subject, GbfArguments):
        raise InputError(f"z and gamma describe a GBF; the {quantity} needs a waveform")
    return subject


def evaluate(
    quantity: str,
    subject: Subject,
    points: Sequence[Point],
    digits: int,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Value]:
    """The certified value at each point. Points that form a grid are computed as one."""
    firsts = [point[0] for point in points]
    if quantity == "gbf":
        return _gbf(gbf_arguments(subject), firsts, digits, executor, progress)
    waveform = waveform_of(subject, quantity)
    if quantity in ("signal", "spectrum"):
        grid = waveform.signal_grid if quantity == "signal" else waveform.spectrum_grid
        return grid(firsts, digits=digits, executor=executor, progress=progress)
    pairs = points if quantity == "af" else [(tau, ZERO) for tau in firsts]
    return _ambiguity(waveform, pairs, digits, executor, progress)


def _gbf(
    arguments: GbfArguments,
    points: Sequence[Exact],
    digits: int,
    executor: Executor | None,
    progress: Progress | None,
) -> list[Value]:
    orders = []
    for point in points:
        if point.integer is None:
            raise InputError(f"the order m must be an integer, not {quote(str(point))}")
        orders.append(point.integer)
    table = quantities.gbf_table(
        orders, *arguments, digits=digits, executor=executor, progress=progress
    )
    return [table[order] for order in orders]


_Block: TypeAlias = tuple[list[Exact], Point]


def _ambiguity(
    waveform: Waveform,
    pairs: Sequence[Point],
    digits: int,
    executor: Executor | None,
    progress: Progress | None,
) -> list[Value]:
    # Delays that share their Dopplers form one block: a whole grid, a cut, or a lone point.
    dopplers_at: dict[Exact, dict[Exact, list[int]]] = {}
    for index, (tau, nu) in enumerate(pairs):
        dopplers_at.setdefault(tau, {}).setdefault(nu, []).append(index)
    delays_with: dict[Point, list[Exact]] = {}
    for tau, dopplers in dopplers_at.items():
        delays_with.setdefault(tuple(dopplers), []).append(tau)
    blocks = [(taus, nus) for nus, taus in delays_with.items()]

    if len(blocks) == 1:
        grids = [
            waveform.ambiguity_grid(*blocks[0], digits=digits, executor=executor, progress=progress)
        ]
    else:
        shares = [blocks[k : k + _BLOCKS_PER_JOB] for k in range(0, len(blocks), _BLOCKS_PER_JOB)]
        jobs = [partial(_grids, waveform, share, digits) for share in shares]
        sizes = [sum(len(taus) * len(nus) for taus, nus in share) for share in shares]
        grids = [grid for result in run_jobs(jobs, sizes, executor, progress) for grid in result]

    found = {
        index: value
        for (taus, _), grid in zip(blocks, grids, strict=True)
        for tau, row in zip(taus, grid, strict=True)
        for indices, value in zip(dopplers_at[tau].values(), row, strict=True)
        for index in indices
    }
    return [found[index] for index in range(len(pairs))]


def _grids(waveform: Waveform, blocks: Sequence[_Block], digits: int) -> list[list[list[Value]]]:
    return [waveform.ambiguity_grid(taus, nus, digits=digits) for taus, nus in blocks]
