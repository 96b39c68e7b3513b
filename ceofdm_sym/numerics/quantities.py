"""Check a request, settle what structure settles, and hand the rest to the engine it names.

An engine is a module with `gbf`, `lines`, `signal`, `spectrum` and `ambiguity`. The ball engine
also shares work between the points of a grid.
"""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from itertools import chain
from typing import Any

from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics import structure
from ceofdm_sym.numerics.balls import engine as balls
from ceofdm_sym.numerics.exact import ONE, Exact
from ceofdm_sym.numerics.inputs import Number, as_list, exact_list, warn_of_floats
from ceofdm_sym.numerics.jobs import Progress, run_jobs
from ceofdm_sym.numerics.limits import (
    MAX_ORDER,
    MAX_TONES,
    check_choice,
    check_digits,
    whole_number,
)
from ceofdm_sym.numerics.pulse import Pulse
from ceofdm_sym.numerics.value import Value

ENGINES = {"arb": "ceofdm_sym.numerics.balls.engine", "mpmath": "ceofdm_sym.numerics.mp"}
METHODS = ("series", "integral")
GBF_METHODS = ("series", "trapezoid", "product", "integral")


@dataclass(frozen=True)
class Request:
    digits: int
    engine: str
    method: str
    executor: Executor | None = None
    progress: Progress | None = None

    def check(self, methods: Sequence[str]) -> Any:
        """The engine's module, once the engine and the method are known to exist."""
        check_choice(self.engine, "engine", ENGINES)
        check_choice(self.method, "method", methods)
        return import_module(ENGINES[self.engine])

    @property
    def shares_work(self) -> bool:
        return self.engine == "arb" and self.method == "series"


def checked_digits(pulse: Pulse, points: Iterable[Exact], digits: int) -> int:
    digits = check_digits(digits)
    warn_of_floats(chain(pulse.phases, pulse.amplitudes, (pulse.h, pulse.T), points), digits)
    return digits


def gbf(
    m: int,
    z: Iterable[Number],
    gamma: Iterable[Number] | None = None,
    *,
    digits: int = 50,
    engine: str = "arb",
    method: str = "series",
) -> Value:
    """The generalized Bessel function J_m(z; γ): by (29), the coefficient of q^m in

        exp Σ (z_ℓ/2)(γ_ℓ q^ℓ - 1/(γ_ℓ q^ℓ)),  ℓ = 1 … L,  γ_1 = 1.

    `m` is an integer. `z` holds L numbers, and `gamma` the L - 1 non-zero numbers γ_2 … γ_L, all 1
    by default. Both may be complex. With one tone it is Bessel's J_m.

    The result has `digits` significant digits, however small it is. `engine` is "arb" or
    "mpmath". `method` is "series" (the best route for the arguments), "trapezoid", "product" (of
    Bessel sums) or "integral". Bad input raises `InputError`, and digits that cannot be reached
    raise `PrecisionError`.

    >>> print(gbf(2, z=["1e-20", "3e-41"], digits=5))
    2.7500e-41
    """
    (value,) = gbf_table([m], z, gamma, digits=digits, engine=engine, method=method).values()
    return value


def gbf_table(
    orders: Iterable[int] | None,
    z: Iterable[Number],
    gamma: Iterable[Number] | None = None,
    *,
    digits: int = 50,
    engine: str = "arb",
    method: str = "series",
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> dict[int, Value]:
    """`gbf` at many orders, by order, at far less cost than one by one.

    With `orders=None` they are all those outside of which the |J_m| are proven to sum to less than
    10^-digits. Every entry has `digits` significant digits. `executor` and `progress` are as in
    `Waveform.ambiguity_grid`.

    >>> print(gbf_table(range(-3, 4), z=[1, "1/2"], digits=5)[-2])
    -0.073439
    """
    request = Request(check_digits(digits), engine, method, executor, progress)
    module = request.check(GBF_METHODS)
    sizes, weights = gbf_arguments(z, gamma)
    warn_of_floats(sizes + weights, request.digits)
    if orders is None:
        orders = balls.gbf_orders(sizes, weights, request.digits)
    compute = partial(module.gbf, z=sizes, gamma=weights, digits=request.digits, method=method)
    return _table(orders, structure.spacing(sizes), compute, request)


def gbf_arguments(
    z: Iterable[Number], gamma: Iterable[Number] | None
) -> tuple[tuple[Exact, ...], tuple[Exact, ...]]:
    """The L values of z and the L - 1 of γ, checked."""
    sizes = exact_list(z, "z", real=False, most=MAX_TONES)
    if not sizes:
        raise InputError("z needs at least one entry, and none was given")
    if gamma is None:
        return sizes, (ONE,) * (len(sizes) - 1)
    weights = exact_list(gamma, "gamma", real=False, most=MAX_TONES)
    if len(weights) != len(sizes) - 1:
        raise InputError(
            f"gamma must have one entry fewer than z, so {len(sizes) - 1}, and has {len(weights)}"
        )
    for position, weight in enumerate(weights, 1):
        if weight.real.sign() == 0 and weight.imag.sign() == 0:
            raise InputError(f"entry {position} of gamma is 0, and (29) divides by it")
    return sizes, weights


def lines(pulse: Pulse, orders: Iterable[int] | None, request: Request) -> dict[int, Value]:
    digits = checked_digits(pulse, (), request.digits)
    module = request.check(METHODS)
    if orders is None:
        orders = balls.line_orders(pulse, digits)
    compute = partial(module.lines, pulse, digits=digits)
    return _table(orders, structure.spacing(pulse.z), compute, request)


def signal(pulse: Pulse, ts: Sequence[Exact], request: Request) -> list[Value]:
    digits = checked_digits(pulse, ts, request.digits)
    module = request.check(("definition", *METHODS))
    method = "series" if request.method == "series" else "integral"
    one = partial(module.signal, pulse, digits=digits, method=method)
    known = [structure.known_signal(pulse, t) for t in ts]
    return _fill(ts, known, partial(_each, one), 256 if request.engine == "arb" else 1, request)


def spectrum(pulse: Pulse, fs: Sequence[Exact], request: Request) -> list[Value]:
    digits = checked_digits(pulse, fs, request.digits)
    module = request.check(METHODS)
    known = [structure.known_spectrum(pulse, f) for f in fs]
    for f, number in zip(fs, known, strict=True):
        if number is None and (order := (f * pulse.T).integer) is not None:
            whole_number(order, "a whole f·T, being an order,", -MAX_ORDER, MAX_ORDER)
    if request.shares_work:
        return _fill(fs, known, partial(balls.spectra, pulse, digits=digits), 4096, request)
    one = partial(module.spectrum, pulse, digits=digits, method=request.method)
    return _fill(fs, known, partial(_each, one), 1, request)


def ambiguity(
    pulse: Pulse, taus: Sequence[Exact], nus: Sequence[Exact], request: Request
) -> list[list[Value]]:
    digits = checked_digits(pulse, chain(taus, nus), request.digits)
    module = request.check(METHODS)
    delays, dopplers = pulse.T.divide(taus), [nu * pulse.T for nu in nus]
    step = structure.spacing(pulse.z)
    grid: list[list[Any]] = [[None] * len(nus) for _ in taus]
    rows = []
    for i, delay in enumerate(delays):
        known = structure.known_ambiguity(step, delay, dopplers)
        for k, number in known.items():
            grid[i][k] = structure.exact_value(number, digits)
        if len(known) < len(nus):
            rows.append(i)
    cells: list[tuple[Sequence[int], Sequence[int]]] = []
    jobs: list[Callable[[], list[Value]]] = []
    if request.shares_work and len(rows) * len(nus) > 1:
        open_rows = [delays[i] for i in rows], dopplers, [grid[i] for i in rows]
        for down, across, job in balls.ambiguity_tiles(pulse, *open_rows, digits):
            cells.append((rows[down], range(len(nus))[across]))
            jobs.append(job)
    else:
        one = partial(module.ambiguity, pulse, digits=digits, method=request.method)
        cells = [([i], [k]) for i in rows for k in range(len(nus)) if grid[i][k] is None]
        jobs = [partial(_single_tile, one, taus[i], nus[k]) for (i,), (k,) in cells]
    sizes = [len(tile_rows) * len(columns) for tile_rows, columns in cells]
    tiles = run_jobs(jobs, sizes, request.executor, request.progress)
    for (tile_rows, columns), tile in zip(cells, tiles, strict=True):
        span, width = slice(columns[0], columns[-1] + 1), len(columns)
        for n, i in enumerate(tile_rows):
            grid[i][span] = tile[n * width : (n + 1) * width]
    return grid


def _single_tile(one: Callable[..., Value], tau: Exact, nu: Exact) -> list[Value]:
    return [one(tau, nu)]


def _each(one: Callable[[Exact], Value], points: Sequence[Exact]) -> list[Value]:
    return [one(point) for point in points]


def _table(
    orders: Iterable[int], step: int, compute: Callable[..., list[Value]], request: Request
) -> dict[int, Value]:
    asked = as_list(orders, "orders")
    if set(map(type, asked)) != {int} or max(map(abs, asked)) > MAX_ORDER:
        asked = [whole_number(m, "the order", -MAX_ORDER, MAX_ORDER) for m in asked]
    ascending = sorted(dict.fromkeys(asked))
    known = [structure.known_coefficient(m, step) for m in ascending]
    batch = 1 if request.method == "integral" else 65_536
    table = dict(zip(ascending, _fill(ascending, known, compute, batch, request), strict=True))
    return table if asked == ascending else {m: table[m] for m in asked}


def _fill(
    points: Sequence[Any],
    known: Sequence[Exact | None],
    compute: Callable[..., list[Value]],
    batch: int,
    request: Request,
) -> list[Value]:
    """The value at each point: the known one, or else from `compute`, which takes a batch."""
    pending = [point for point, number in zip(points, known, strict=True) if number is None]
    batches = [pending[start : start + batch] for start in range(0, len(pending), batch)]
    jobs = [partial(compute, chosen) for chosen in batches]
    results = run_jobs(jobs, list(map(len, batches)), request.executor, request.progress)
    found = chain.from_iterable(results)
    digits = check_digits(request.digits)
    return [next(found) if x is None else structure.exact_value(x, digits) for x in known]
