"""The ball engine's side of the interface that `quantities` calls."""

from ceofdm_sym.numerics.balls.coefficients import coefficients, significant_orders
from ceofdm_sym.numerics.balls.generator import Generator
from ceofdm_sym.numerics.balls.grids import ambiguity_tiles, spectra
from ceofdm_sym.numerics.balls.points import ambiguity, signal, spectrum
from ceofdm_sym.numerics.exact import Exact
from ceofdm_sym.numerics.pulse import Pulse
from ceofdm_sym.numerics.value import Value

__all__ = [
    "ambiguity",
    "ambiguity_tiles",
    "gbf",
    "gbf_orders",
    "line_orders",
    "lines",
    "signal",
    "spectra",
    "spectrum",
]


def gbf(
    orders: list[int], z: tuple[Exact, ...], gamma: tuple[Exact, ...], digits: int, method: str
) -> list[Value]:
    return coefficients(Generator.of_gbf(z, gamma), orders, digits, method)


def lines(pulse: Pulse, orders: list[int], digits: int) -> list[Value]:
    return coefficients(Generator.of_pulse(pulse), orders, digits, "series")


def gbf_orders(z: tuple[Exact, ...], gamma: tuple[Exact, ...], digits: int) -> range:
    return significant_orders(Generator.of_gbf(z, gamma), digits)


def line_orders(pulse: Pulse, digits: int) -> range:
    return significant_orders(Generator.of_pulse(pulse), digits)
