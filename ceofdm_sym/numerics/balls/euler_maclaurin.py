"""∫ G(e^{j2πx}) e^{j2πvx} dx over |x| ≤ w/2, for a unimodular G, with no transform.

It is the midpoint rule with Euler-Maclaurin corrections at the two ends, so the work falls with
the width w. The integrand is exp(jθ), where θ(x) = 2πvx + Im Σ 2·up_ℓ e^{j2πℓx}.
"""

import math
from itertools import accumulate, chain
from operator import mul
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat, arb, arb_mat, arb_series
from numpy.fft import irfft

from ceofdm_sym.numerics.balls.fourier import disc
from ceofdm_sym.numerics.balls.landscape import power_of_two
from ceofdm_sym.numerics.balls.powers import geometric_rows
from ceofdm_sym.numerics.balls.tails import probe
from ceofdm_sym.numerics.balls.tones import Tones
from ceofdm_sym.numerics.limits import MAX_SAMPLE_BITS, MAX_SAMPLES
from ceofdm_sym.numerics.precision import series_length, working_precision

_BOUND_BITS = 64


class Rule(NamedTuple):
    """`blocks` blocks of `pairs` pairs of samples, and the derivatives below an even `order`.

    The remainder is bounded on the strip 2π|Im x| ≤ `rate`, from `probes` samples of its edge.
    """

    blocks: int
    pairs: int
    order: int
    rate: float
    probes: int

    @property
    def samples(self) -> int:
        return 2 * self.blocks * self.pairs


def choose_rule(tones: Tones, width: float, doppler: float, bits: int) -> Rule | None:
    """The cheapest rule that is good to about w·2^-bits. None if a transform would cost less."""
    numbers = np.array([tone for tone, _, _ in tones.terms])
    sizes = np.array([2 * complex(up) for _, up, _ in tones.terms])
    if not max(abs(sizes).max(), abs(doppler)) < 1e30:
        return None
    depth, count = bits * math.log(2), len(numbers)
    narrowest = min(1 / tones.highest, depth / (1 + 8 * (abs(sizes) @ numbers + abs(doppler))))
    rates, probes = narrowest * 1.2 ** np.arange(28)[:, None], power_of_two(4 * tones.highest)
    # By rate and order, the samples at which `_remainder` is small enough.
    edges = np.zeros((len(rates), probes // 2 + 1), complex)
    edges[:, numbers] = sizes * np.sinh(rates * numbers)
    heights = abs(irfft(edges / 2, norm="forward")).max(axis=1, keepdims=True)
    heights += abs(edges) @ np.arange(edges.shape[1])[:, None] ** 2 * (math.pi / probes) ** 2 / 2
    orders = [2 * math.ceil(depth / 1.15**k) for k in range(28)]
    excess = heights + rates * abs(doppler) + depth + [math.lgamma(n + 1) + 1 for n in orders]
    samples = np.maximum(width * np.exp(np.minimum(excess / orders, 200)) / rates, 2)
    # Measured microseconds at 50 digits. They only choose between routes.
    costs = samples * (3 + 0.11 * count) + 2.5 * count * np.sqrt(samples)
    costs += [n * (8 + 0.5 * count + 0.25 * n) for n in orders]
    at_rate, at_order = best = divmod(int(costs.argmin()), len(orders))
    transform = 55 * float(((heights + depth) / rates).min())
    if costs[best] > transform or samples[best] > min(MAX_SAMPLES, MAX_SAMPLE_BITS / bits):
        return None
    pairs = math.ceil(math.sqrt(samples[best] / 2))
    blocks = math.ceil(samples[best] / (2 * pairs))
    return Rule(blocks, pairs, orders[at_order], float(rates[at_rate, 0]), probes)


def corrected_midpoint_rule(tones: Tones, width: arb, doppler: arb, rule: Rule) -> acb:
    """An enclosure of the integral, for any w > 0."""
    step = width / rule.samples
    total = _samples(tones, step, doppler, rule) + _corrections(tones, width, step, doppler, rule)
    return step * total + disc(width * _remainder(tones, step, doppler, rule))


def _samples(tones: Tones, step: arb, doppler: arb, rule: Rule) -> acb:
    """The sum of the integrand at the midpoints c ± y, about the centres c of the blocks.

    θ(c ± y) = E ± O by the addition theorem, where E and O are products of a table over c and one
    over y. The two samples then add up to 2 e^{jE} cos O.
    """

    def table(first: list[acb], start: arb, stride: arb, count: int) -> acb_mat:
        """`first` moved along x by each stride, and 1 + j2πvx, which brings in the Doppler term."""
        rows, slope = geometric_rows(first, _turns(tones, stride), count), 2 * arb.pi() * doppler
        return acb_mat([[*row, acb(1, slope * (start + k * stride))] for k, row in enumerate(rows)])

    block = 2 * rule.pairs * step
    start = block * (1 - rule.blocks) / 2
    coarse = table(_phasors(tones, start), start, block, rule.blocks)
    fine = table(_turns(tones, step / 2), step / 2, step, rule.pairs).transpose()
    even, odd = (coarse.imag * fine.real).entries(), (coarse.real * fine.imag).entries()
    weights, turns = list(map(arb.cos, odd)), zip(*map(arb.sin_cos, even), strict=True)
    imag, real = (sum(map(mul, part, weights)) for part in turns)
    return 2 * acb(real, imag)


def _corrections(tones: Tones, width: arb, step: arb, doppler: arb, rule: Rule) -> acb:
    """Σ -B_k(1/2)/k times the rise, from end to end, of the coefficient of s^(k-1) in the
    integrand at x + s·step, over the even k up to the order."""
    order, angle = rule.order, 2 * arb.pi() * step
    # The k-th derivative of θ needs Σ phasor_ℓ·ℓ^k. With k = i + stride·n, that is a product of
    # two short tables. Its imaginary part serves for even k, and its real part for odd k.
    stride = 2 * math.isqrt(order // 2)
    numbers = [tone for tone, _, _ in tones.terms]
    even, odd = (arb_mat([[n**i for i in range(k, stride, 2)] for n in numbers]) for k in (0, 1))
    leaps = [acb(n**stride) for n in numbers]
    factors = (angle / (k if k % 2 else -k) for k in range(1, order))
    scales = list(accumulate(factors, mul, initial=arb(1)))
    weights = [(1 - arb((1, 1 - k))) * arb.bernoulli(k) / k for k in range(2, order + 1, 2)]
    total = acb(0)
    for side in (-1, 1):
        high = acb_mat(
            geometric_rows(_phasors(tones, side * width / 2), leaps, -(-order // stride))
        )
        sums = zip((high.imag * even).entries(), (high.real * odd).entries(), strict=True)
        phase = list(map(mul, chain.from_iterable(sums), scales))
        phase[0] += side * arb.pi() * doppler * width
        phase[1] += angle * doppler
        with series_length(order):
            parts = arb_series(phase, prec=order).sin_cos()
        imag, real = (sum(map(mul, part.coeffs()[1::2], weights), arb(0)) for part in parts)
        total += side * acb(real, imag)
    return total


def _remainder(tones: Tones, step: arb, doppler: arb, rule: Rule) -> arb:
    """|B_n| stepⁿ max|f⁽ⁿ⁾|/n!, with Cauchy's estimate of the derivative on the strip."""
    with working_precision(_BOUND_BITS):
        rate = arb(rule.rate)
        # Off the real axis by ±rate/2π, the tones add ±Re Σ weight·e^{j2πℓx} to Im θ.
        weights = {tone: 2 * up * (tone * rate).sinh() for tone, up, _ in tones.terms}
        samples, slack = probe(weights, rule.probes)
        height = max(sample.real.abs_upper() for sample in samples) + slack
        largest = (height + rate * abs(doppler)).exp()
        ratio = 2 * arb.pi() * step / rate
        return (abs(arb.bernoulli(rule.order)) * ratio**rule.order * largest).upper()


def _turns(tones: Tones, x: arb) -> list[acb]:
    half_turns = acb(2 * x)
    return [(half_turns * tone).exp_pi_i() for tone, _, _ in tones.terms]


def _phasors(tones: Tones, x: arb) -> list[acb]:
    """The tones' terms of θ(x) are the imaginary parts of these."""
    return [2 * up * turn for (_, up, _), turn in zip(tones.terms, _turns(tones, x), strict=True)]
