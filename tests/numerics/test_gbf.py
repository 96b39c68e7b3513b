from fractions import Fraction

import pytest
from flint import acb, arb
from hypothesis import given
from hypothesis import strategies as st

from ceofdm_sym import InputError, PrecisionError, gbf, gbf_table
from ceofdm_sym.numerics.balls import products
from ceofdm_sym.numerics.balls.bessel_contour import by_contour
from ceofdm_sym.numerics.balls.refine import refine
from ceofdm_sym.numerics.balls.tails import TooLarge
from ceofdm_sym.numerics.inputs import exact
from ceofdm_sym.numerics.precision import working_precision
from ceofdm_sym.numerics.value import to_ball

METHODS = ["series", "trapezoid", "product", "integral"]


def two_tones(mp, m, z, gamma, ks):
    """Σ γ^k J_k(z₂) J_(m-2k)(z₁), from mpmath's Bessel functions."""
    first, second, weight = (exact(x).mp(mp) for x in (*z, gamma))
    return mp.fsum(weight**k * mp.besselj(k, second) * mp.besselj(m - 2 * k, first) for k in ks)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("m", "z", "gamma", "ks"),
    [
        (-4, ["3/4", "sqrt(2)"], 1, range(-45, 45)),
        (3, ["-2.5", "1.5"], "3/5+4/5j", range(-45, 45)),
        (-9, ["1.4", "2.8"], "3/2+j/4", range(-55, 55)),
        (2, ["2+j", "1-j/2"], "-0.3", range(-55, 55)),
        (2, ["1e-20", "3e-41"], 1, range(-5, 5)),
        (901, ["1.2", "0.9"], "exp(j)", range(350, 500)),
    ],
)
def test_every_route_gives_the_bessel_sum(m, z, gamma, ks, method, mp, assert_encloses):
    value = gbf(m, z, [gamma], digits=30, method=method)
    assert_encloses(value, two_tones(mp, m, z, gamma, ks))


@pytest.mark.parametrize(
    ("m", "z", "ks"),
    [
        (1, ["1e-1000", 1], range(-2, 4)),  # odd orders lie 1e-1000 below their neighbours
        (1, ["1e-10000", 1], range(-2, 4)),
        (-1001, ["1e-100000", "1e-100000"], range(-503, -498)),
        (10**9, ["1e-3", 1], range(10**9 // 2 - 90, 10**9 // 2 + 4)),
        (10**9 - 1, ["1e-3", "-2"], range(10**9 // 2 - 90, 10**9 // 2 + 4)),
        (3, ["1e12", 1], range(-45, 45)),
        (-5, ["-1e30", 2], range(-55, 55)),
        (10_000, [1, 1], range(4800, 5040)),
    ],
)
def test_extreme_arguments(m, z, ks, mp, assert_encloses):
    assert_encloses(gbf(m, z, digits=30), two_tones(mp, m, z, 1, ks))


def test_orders_that_only_weak_tones_reach(mp, assert_encloses):
    z, gamma = ["1e-5000", "1e-3000j", 0, 0, 0, "1.5"], ["2", 1, 1, 1, "exp(j)"]
    first, second, sixth = (exact(z[n]).mp(mp) for n in (0, 1, 5))
    for m, value in gbf_table(range(-7, 8), z, gamma, digits=30).items():
        truth = mp.fsum(
            mp.besselj(a, first)
            * mp.besselj(b, second)
            * mp.mpf(2) ** b
            * mp.besselj((m - a - 2 * b) // 6, sixth)
            * mp.expj((m - a - 2 * b) // 6)
            for a in range(-3, 4)
            for b in range(-4, 5)
            if (m - a - 2 * b) % 6 == 0
        )
        assert_encloses(value, truth)


def test_a_huge_second_tone(mp, assert_encloses):
    z, gamma = [1, "1e9"], "exp(0.3j)"
    assert_encloses(gbf(3, z, [gamma], digits=30), two_tones(mp, 3, z, gamma, range(-25, 28)))


@pytest.mark.parametrize(
    ("m", "z"), [(0, "1e-300"), (-7, "-12.5"), (5, "1e40"), (10**9, "1"), (300, "299"), (2, "3+4j")]
)
def test_one_tone_is_bessels_function(m, z, mp, assert_encloses):
    assert_encloses(gbf(m, [z]), mp.besselj(m, exact(z).mp(mp)))


@pytest.mark.parametrize("z", [100, 299, 300, -301, 5000, 300 + 1j, 330 - 25j, -900 + 40j, 200j])
@pytest.mark.parametrize("m", [300, -301])
def test_the_contour_for_large_bessel_functions_matches_the_series(m, z):
    with working_precision(2000):
        truth = acb(z).bessel_j(m)
    with working_precision(100):
        found = by_contour(m, acb(z), 60)
        assert found.contains(truth)
        assert found.rel_accuracy_bits() > 50


@pytest.mark.parametrize(
    ("m", "z"),
    [
        (12_000, "10000"),
        (-8_000, "6000"),
        (50_000, "50000j"),
        pytest.param(30_000, "30000+1j", marks=pytest.mark.slow),
    ],
)
def test_bessel_functions_where_arbs_own_give_nothing(m, z, mp):
    value, truth = gbf(m, [z], digits=16), gbf(m, [z], digits=16, method="trapezoid")
    assert abs(mp.mpc(value.mid) / mp.mpc(truth.mid) - 1) < 1e-16


@pytest.mark.parametrize("failure", [TooLarge("no"), acb(arb(0, 1)), acb(arb(1, 1e-3))], ids=repr)
def test_a_route_that_fails_is_followed_by_another(failure, mp, assert_encloses, monkeypatch):
    def route(_generator, orders, _bits):
        if isinstance(failure, Exception):
            raise failure
        return [failure] * len(orders)

    monkeypatch.setattr(products, "single_tone", route)
    assert_encloses(gbf(3, [2]), mp.besselj(3, 2))


@pytest.mark.parametrize(
    ("m", "top", "z", "gamma"),
    [(150, 300, "1", "1"), (-1051, 300, "2+j", "0.9j"), (500, 1000, "1", "1")],
)
def test_orders_in_the_gaps_of_a_high_tone(m, top, z, gamma, mp, assert_encloses):
    size, weight = exact(z).mp(mp), exact(gamma).mp(mp)
    ks = range(m // top - 3, m // top + 4)
    truth = mp.fsum(weight**k * mp.besselj(k, size) * mp.besselj(m - top * k, 1) for k in ks)
    gaps = top - 2
    assert_encloses(gbf(m, [1, *[0] * gaps, z], [*[1] * gaps, gamma], digits=20), truth)


def test_an_order_between_two_high_tones(mp, assert_encloses):
    # 299a + 300b = 50 has the solutions a = -50 + 300n, b = 50 - 299n.
    truth = mp.fsum(mp.besselj(300 * n - 50, 1) * mp.besselj(50 - 299 * n, 2) for n in (-1, 0, 1))
    assert_encloses(gbf(50, [0] * 298 + [1, 2], digits=20), truth)


@pytest.mark.parametrize("z", [10**9, -(10**9) - 2000, 3 * 10**9, 999_000_000, 2e9 + 1e4j])
@pytest.mark.parametrize("m", [10**9 - 1, 2 - 10**9])
def test_huge_bessel_functions_obey_the_recurrence(m, z):
    below, middle, above = gbf_table([m - 1, m, m + 1], [z], digits=20).values()
    with working_precision(200):
        ratio = (to_ball(below) + to_ball(above)) * z / (2 * m * to_ball(middle))
        assert ratio.contains(1)
        assert ratio.rel_accuracy_bits() > 55


def test_at_its_turning_point_a_huge_bessel_function_is_airys(mp):
    leading = mp.cbrt(mp.mpf(2) / 10**9) * mp.airyai(0)
    assert abs(mp.mpf(gbf(10**9, [10**9], digits=20).mid) / leading - 1) < 1e-13


def test_a_thousand_digits(mp, assert_encloses):
    mp.dps = 1030
    z = ["1/4", "1/100"]
    assert_encloses(gbf(3, z, digits=1000), two_tones(mp, 3, z, 1, range(-110, 110)))


def test_a_table_keeps_its_digits_down_the_tail(mp, assert_encloses):
    table = gbf_table(range(-1200, 1201), ["1.2", "0.9"], digits=30)
    assert all(mp.mpf(x.radius) < abs(mp.mpf(x.mid)) * 1e-30 for x in table.values())
    assert abs(table[1200].mid) < mp.mpf("1e-1000")
    for m in (-1199, -300, 0, 77, 1200):
        truth = two_tones(mp, m, ["1.2", "0.9"], 1, range(m // 2 - 80, m // 2 + 80))
        assert_encloses(table[m], truth)


def test_the_default_orders_leave_out_less_than_the_digits(mp):
    z = [3, 2, 1]
    kept = gbf_table(None, z, digits=20)
    wider = gbf_table(range(min(kept) - 100, max(kept) + 100), z, digits=5)
    left_out = mp.fsum(abs(x.mid) for m, x in wider.items() if m not in kept)
    assert 1e-27 < left_out < 1e-20


sizes = st.lists(st.fractions(-6, 6, max_denominator=20), min_size=1, max_size=4)


@given(sizes, st.integers(-12, 12), st.fractions(0, 2, max_denominator=9))
def test_parseval_and_the_recurrence(z, m, turn):
    gamma = [exact(f"exp(j*pi*{turn}*{n * n})") for n in range(len(z))]
    table = gbf_table(range(-250, 251), z, gamma[1:], digits=20)
    with working_precision(120):
        balls = {n: to_ball(value) for n, value in table.items()}
        energy = sum((x * x.conjugate() for x in balls.values()), acb(arb(0, 1e-40)))
        neighbours = sum(
            n * exact(size).acb() / 2 * (g.acb() * balls[m - n] + balls[m + n] / g.acb())
            for n, (size, g) in enumerate(zip(z, gamma, strict=True), 1)
        )
        for zero in (energy - 1, neighbours - m * balls[m]):
            assert zero.contains(0)
            assert zero.rad() < 1e-18


@pytest.mark.parametrize("m", [0, -17, 400])
def test_the_two_engines_overlap(m, mp):
    z, gamma = [Fraction(k, 7) for k in range(3, 9)], ["j", "0.9", "exp(j)", -1, "3/5-4/5j"]
    ours, theirs = (gbf(m, z, gamma, engine=engine) for engine in ("arb", "mpmath"))
    radii = mp.mpf(ours.radius) + mp.mpf(theirs.radius)
    assert abs(mp.mpc(ours.mid) - mp.mpc(theirs.mid)) <= radii < abs(mp.mpc(ours.mid)) * 1e-49


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
def test_structure(engine, mp):
    assert gbf(4, [0, 0, 1, 0, 0, 2], engine=engine).is_zero
    assert gbf(1, [0, 0], engine=engine).is_zero
    assert str(gbf(0, [0, 0], engine=engine)) == "1"
    assert str(gbf(6, [0, 0, 1, 0, 0, 2], engine=engine)) == str(gbf(2, [1, 2]))
    assert hasattr(gbf(1, [1, 2], ["-3"], engine=engine).mid, "_mpf_")


def test_a_hidden_zero_says_so_and_gives_its_bound(mp):
    value = gbf(1, ["log(6)-log(2)-log(3)"], digits=10)
    assert value.may_be_zero and not value.is_zero
    assert value.radius < mp.mpf("1e-1000")
    assert "cannot be told from zero" in str(value)


def test_digits_that_never_come_are_an_error():
    with pytest.raises(PrecisionError, match="10 digits could not be reached"):
        refine(lambda bits: acb(arb(1, 1e-5)), 10, ())


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"m": 1.5}, "must be an integer"),
        ({"m": 10**10}, "from -1,000,000,000"),
        ({"z": []}, "at least one"),
        ({"z": [1] * 5000}, "limit is 4,096"),
        ({"z": ["1e7", "1e7"]}, "limit is 2,097,152"),
        ({"z": ["1e300", "1e300"]}, "too large"),
        ({"z": ["1e5", "1e5"], "digits": 10_000}, "too many digits"),
        ({"z": ["1e6", "1e6"], "method": "integral"}, "oscillate"),
        ({"gamma": [0]}, "gamma is 0"),
        ({"gamma": [1, 1]}, "one entry fewer"),
        ({"digits": 0}, "from 1 to 10,000"),
        ({"engine": "numpy"}, "'arb', 'mpmath'"),
        ({"method": "guess"}, "'series'"),
    ],
)
def test_bad_input_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        gbf(**{"m": 1, "z": [1, 2], **changes})
