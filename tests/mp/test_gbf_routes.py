"""The mpmath engine's GBF: its routes against each other, against balls, and against its laws."""

from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ceofdm_sym import PrecisionError, gbf, gbf_table
from ceofdm_sym.numerics.mp.cauchy import Majorant, Tone

mp = mpmath.MPContext()
mp.dps = 80
ROUTES = ["series", "product", "trapezoid", "integral"]

sizes = st.fractions(-4, 4, max_denominator=16)
# Rational points of the unit circle, and points off it.
units = st.fractions(-3, 3, max_denominator=4).map(lambda t: f"(1+({t})*j)/(1-({t})*j)")
weights = st.sampled_from(["1", "-1", "j", "3/2+j/4", "-1/2", "3/5+4/5*j"])


def arguments(gamma):
    return st.integers(1, 3).flatmap(
        lambda L: st.tuples(
            st.lists(sizes, min_size=L, max_size=L), st.lists(gamma, min_size=L - 1, max_size=L - 1)
        )
    )


def table(orders, z, gamma, method="series"):
    found = gbf_table(orders, z, gamma, digits=25, engine="mpmath", method=method)
    return {m: mp.convert(value.mid) for m, value in found.items()}


def assert_covers(value, truth):
    assert abs(mp.convert(value.mid) - truth) <= value.radius
    assert value.radius <= abs(truth) * mp.mpf(10) ** -value.digits


@pytest.mark.parametrize("method", ROUTES)
def test_two_tones_are_the_sum_of_products_of_bessel_functions(method):
    gamma = mp.mpc(1.5, 0.25)
    truth = mp.fsum(
        mp.besselj(-9 - 2 * k, 3) * mp.besselj(k, -2) * gamma**k for k in range(-60, 60)
    )
    value = gbf(-9, [3, -2], ["3/2+j/4"], digits=40, engine="mpmath", method=method)
    assert_covers(value, truth)
    assert not value.certified


@pytest.mark.parametrize("method", ROUTES)
@pytest.mark.parametrize(
    ("m", "z", "gamma"),
    [
        (900, [1, "0.5", "-0.7"], None),  # about 1e-740
        (-3, ["1e-30", "3e-61"], None),
        (1, ["1e-100", 1], None),  # only the weak tone reaches an odd order
        (70, ["40", "-12"], ["exp(j)"]),
        (4, ["2+j", "0", "-3*j"], ["5", "1/3"]),
        (6, [0, 2, 0, 1], ["j", 7, 2]),
        (-60, ["1", "-0.011*j"], None),  # where mpmath's besselj is wrong
    ],
)
def test_each_route_overlaps_the_ball_engine(method, m, z, gamma):
    truth = mp.convert(gbf(m, z, gamma, digits=70).mid)
    assert_covers(gbf(m, z, gamma, digits=20, engine="mpmath", method=method), truth)


@pytest.mark.parametrize(
    ("m", "z"),
    [
        (3, "1e30"),
        (10_000, "1"),
        (19, "0.011*j"),
        (-7, "1e-5000"),
        (0, "2.40482555769577276862163187932645464312424"),  # 1e-41 from a zero
    ],
)
def test_one_tone_at_extreme_arguments(m, z):
    assert_covers(gbf(m, [z], digits=20, engine="mpmath"), mp.convert(gbf(m, [z], digits=70).mid))


@pytest.mark.parametrize("method", ["series", "product"])
def test_every_entry_of_a_table_has_its_digits(method):
    orders, z, gamma = [*range(-150, 151, 5), 700], [2, "-1.5", "0.3"], ["j", "3/5+4/5*j"]
    truth = gbf_table(orders, z, gamma, digits=78)
    found = gbf_table(orders, z, gamma, digits=10, engine="mpmath", method=method)
    for m in orders:
        assert_covers(found[m], mp.convert(truth[m].mid))


def test_real_arguments_give_a_real_number():
    assert isinstance(gbf(2, [1, 2], digits=10, engine="mpmath").mid, mpmath.mpf)


@given(st.integers(-30, 30), sizes.filter(bool), st.sampled_from(ROUTES))
def test_one_tone_is_bessels_function(m, z, method):
    truth = mp.besselj(m, mp.convert(z))
    assert_covers(gbf(m, [z], digits=25, engine="mpmath", method=method), truth)


@given(arguments(units))
def test_squares_sum_to_one_on_the_unit_circle(case):
    energy = mp.fsum(abs(value) ** 2 for value in table(range(-75, 76), *case).values())
    assert abs(energy - 1) < 1e-24


@given(arguments(weights), st.integers(-12, 12), st.sampled_from(["series", "product"]))
def test_recurrence(case, m, method):
    # q·d/dq of (29): 2m J_m = Σ ℓ z_ℓ (γ_ℓ J_{m-ℓ} + J_{m+ℓ}/γ_ℓ).
    z, gamma = case
    J = table(range(m - 3, m + 4), z, gamma, method)
    numbers = {"j": mp.j, "3/2+j/4": mp.mpc(1.5, 0.25), "3/5+4/5*j": mp.mpc(3, 4) / 5}
    gamma = [numbers.get(text) or mp.convert(Fraction(text)) for text in ["1", *gamma]]
    terms = [-2 * m * J[m]]
    for tone, (size, weight) in enumerate(zip(map(mp.convert, z), gamma, strict=True), 1):
        terms += [tone * size * weight * J[m - tone], tone * size * J[m + tone] / weight]
    assert abs(mp.fsum(terms)) <= 1e-24 * mp.fsum(terms, absolute=True)


@pytest.mark.parametrize("x", [0.0, 0.8, -1.5])
def test_the_window_holds_all_but_the_tolerance_and_is_not_much_wider(x):
    majorant = Majorant.of(mp, [Tone(1, mp.mpf(20), mp.one)])
    low, high = majorant.window(x, 60)
    terms = {
        m: abs(mp.besselj(m, 20)) * mp.exp(m * x - majorant.height(x)) for m in range(-160, 160)
    }
    outside = mp.fsum(term for m, term in terms.items() if not low < m < high)
    assert 2.0**-75 < outside < 2.0**-60


@pytest.mark.parametrize("method", ROUTES)
def test_arguments_beyond_the_limit_are_refused(method):
    with pytest.raises(PrecisionError, match="needs more than"):
        gbf(0, ["1e30", 1], engine="mpmath", method=method)
