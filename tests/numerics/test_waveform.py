import json
import pickle
from fractions import Fraction

import pytest

from ceofdm_sym import InputError, Waveform, gbf
from ceofdm_sym.numerics.inputs import exact


def phase_of(mp, w):
    """(16), written afresh."""
    tones = [(a.mp(mp), p.mp(mp)) for a, p in zip(w.amplitudes, w.phases, strict=True)]
    scale, rate = 2 * mp.pi * w.h.mp(mp), 2 * mp.pi / w.T.mp(mp)
    return lambda t: (
        scale * mp.fsum(a * mp.cos(rate * n * t + p) for n, (a, p) in enumerate(tones, 1))
    )


def quad(mp, integrand, edge):
    return mp.quad(integrand, mp.linspace(-edge, edge, 9), method="gauss-legendre")


def assert_overlap(mp, ours, theirs):
    radii = mp.mpf(ours.radius) + mp.mpf(theirs.radius)
    size = abs(mp.mpc(ours.mid)) * mp.mpf(10) ** -ours.digits
    assert abs(mp.mpc(ours.mid) - mp.mpc(theirs.mid)) <= radii <= 2 * size


@pytest.mark.parametrize("method", ["series", "integral"])
def test_values_are_the_definitions(small, method, mp, assert_encloses):
    mp.dps = 45
    phase, tau, nu, options = (
        phase_of(mp, small),
        mp.mpf("-0.3"),
        mp.mpf("0.4"),
        {"digits": 20, "method": method},
    )
    assert_encloses(small.signal("-0.3", **options), mp.expj(phase(tau)) / mp.sqrt(2))
    spectrum = quad(mp, lambda t: mp.expj(phase(t) - 2 * mp.pi * nu * t), 1) / mp.sqrt(2)
    assert_encloses(small.spectrum("0.4", **options), spectrum)

    def lag_product(t):
        return mp.expj(phase(t - tau / 2) - phase(t + tau / 2) + 2 * mp.pi * nu * t) / 2

    assert_encloses(small.ambiguity("-0.3", "0.4", **options), quad(mp, lag_product, 1 + tau / 2))


@pytest.mark.parametrize(
    ("tau", "nu"),
    [
        ("0.7", "-3/2"),
        ("-0.7", "3/2+1e-40"),
        ("2-1e-60", "0.3"),
        ("1e-60", "1"),
        ("1", "0"),
        ("sqrt(2)", "60.3"),
        ("0", "0.3"),
    ],
)
def test_ambiguity_agrees_with_integration_and_the_other_engine(small, tau, nu, mp):
    ours = small.ambiguity(tau, nu, digits=30)
    assert_overlap(mp, ours, small.ambiguity(tau, nu, digits=30, method="integral"))
    assert_overlap(mp, ours, small.ambiguity(tau, nu, digits=30, engine="mpmath"))


@pytest.mark.parametrize("f", ["-3/2", "3/2+1e-40", "40", "40+1e-70", "1e30+1/3", "400"])
def test_the_spectrum_agrees_with_the_other_engine(small, f, mp):
    assert_overlap(mp, small.spectrum(f, digits=30), small.spectrum(f, digits=30, engine="mpmath"))


def test_far_from_the_band_only_the_edges_of_the_pulse_remain(small, mp, assert_encloses):
    edge = mp.expj(phase_of(mp, small)(1))
    truth = edge / (mp.sqrt(2) * mp.pi * mp.mpf("1e1000"))
    assert_encloses(small.spectrum("1e1000+1/4"), truth)


def test_lines_are_the_terms_of_the_series(mp, assert_encloses):
    w = Waveform(phases=["0.4", "1.3"], h="0.2")
    bessel = gbf(5, ["0.4*pi", "0.4*pi"], ["exp(j*(1.3-2*0.4))/j"], digits=75)
    truth = mp.mpc(0, 1) ** 5 * mp.expj(5 * mp.mpf("0.4")) * mp.mpc(bessel.mid)
    assert_encloses(w.lines([5])[5], truth)
    assert_encloses(w.lines()[5], truth)


def test_the_papers_waveform_to_many_digits(mp):
    w = Waveform.random_psk(24, 32, seed=1, tbp=200)
    assert_overlap(mp, w.ambiguity("-0.95", "2.3"), w.ambiguity("-0.95", "2.3", method="integral"))


def test_a_thousand_digits(mp):
    mp.dps = 1050
    w = Waveform(["0.4"], h="0.1")
    ours, theirs = (w.acf("0.99", digits=1000, method=method) for method in ("series", "integral"))
    assert_overlap(mp, ours, theirs)


def test_huge_and_tiny_modulation(mp, assert_encloses):
    mp.dps = 200
    w = Waveform(["1e50"], h="1e60")
    assert_encloses(w.signal("0.1"), mp.expj(phase_of(mp, w)(mp.mpf("0.1"))))
    z = 2 * mp.pi * 10**12
    assert_encloses(Waveform(["-pi/2"], h="1e12").spectrum(5), mp.besselj(5, z))
    z = 2 * mp.pi * mp.mpf("1e-500")
    assert_encloses(Waveform(["-pi/2"], h="1e-500").spectrum(2), z**2 / 8)


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
def test_structure(small, engine):
    assert str(small.acf(0, engine=engine)) == "1"
    sparse = Waveform([1, 2, 3, 4], [0, 1, 0, 1], h=1, T="sqrt(2)")
    for value in (
        small.ambiguity(0, "3/2", engine=engine),
        small.ambiguity(-2, "0.3", engine=engine),
        small.acf("1e100", engine=engine),
        small.signal("1+1e-100", engine=engine),
        sparse.acf("sqrt(2)", engine=engine),
        sparse.spectrum("3/sqrt(2)", engine=engine),
        sparse.ambiguity("sqrt(2)/2", "sqrt(2)", engine=engine),
        Waveform([1], h=0).spectrum(3, engine=engine),
        Waveform([1], [0], h=1).ambiguity("1/4", "4/3", engine=engine),
    ):
        assert value.is_zero
    assert str(sparse.acf("sqrt(2)/2", engine=engine)) == "0.5"
    assert not small.signal(1, engine=engine).may_be_zero
    assert not sparse.spectrum("2/sqrt(2)", engine=engine).may_be_zero


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
def test_the_engines_agree_on_what_is_real_and_what_is_refused(small, engine, mp):
    value = small.ambiguity(0, "1/4", digits=20, engine=engine)
    assert hasattr(value.mid, "_mpf_") and abs(mp.mpf(value.mid) - 2 / mp.pi) < 1e-20
    with pytest.raises(InputError, match="being an order"):
        small.spectrum("1e12", engine=engine)


def test_symmetric_phases_give_real_values(mp):
    even, odd = Waveform.max_coupling(3, h="0.2"), Waveform.mtsfm(sine=[1, -2])
    # The same pulses, with the symmetry hidden.
    hidden = "log(6)-log(2)-log(3)+1e-80"
    even_twin, odd_twin = (
        Waveform([p + exact(hidden) for p in w.phases], w.amplitudes, w.h) for w in (even, odd)
    )
    for real, twin in (
        (even.ambiguity("0.3", "0.7"), even_twin.ambiguity("0.3", "0.7")),
        (odd.spectrum("0.7"), odd_twin.spectrum("0.7")),
        (odd.spectrum(2), odd_twin.spectrum(2)),
    ):
        assert hasattr(real.mid, "_mpf_") and hasattr(twin.mid, "_mpc_")
        assert_overlap(mp, real, twin)


def test_constructors(mp):
    assert Waveform.psk([3, -1], 8, h=1) == Waveform(["3pi/4", "-pi/4"], h=1)
    assert Waveform.max_coupling(3, h=1) == Waveform(["pi", 0, "pi"], h=1)
    assert Waveform.from_symbols([-2, "1-j", 0], h=1) == Waveform(
        ["pi", "-pi/4", 0], [2, "sqrt(2)", 0], 1
    )
    t = mp.mpf("0.2")
    angle = 2 * mp.pi * t
    expected = mp.cos(angle) + 3 * mp.sin(angle) - 2 * mp.cos(2 * angle) - mp.sin(2 * angle) / 2
    w = Waveform.mtsfm(cosine=[1, -2], sine=[3, "-1/2"])
    assert abs(phase_of(mp, w)(t) - expected) < 1e-80
    # The last bytes of the SHA-256 digests of "1,1", "1,2" and "1,3", modulo 32.
    assert Waveform.random_psk(3, 32, seed=1, h=1) == Waveform.psk([24, 0, 26], 32, h=1)


def test_tbp_matches_the_bandwidth_of_linear_fm(mp, assert_encloses):
    assert round(float(Waveform([0] * 24, tbp=200).h), 4) == 0.1856
    w = Waveform.from_symbols(["1+3j", "-1-j", "3-3j"], tbp=50, T=4)
    assert_encloses(w.mainlobe().beta_rms2, (mp.pi * 50 / 4) ** 2 / 3)


def test_descriptions_are_exact():
    w = Waveform.from_symbols(["1+3j", 0.1 + 0.2j, "exp(j)"], tbp="200/3", T="1e-3")
    assert Waveform.from_dict(json.loads(json.dumps(w.to_dict()))) == w
    assert pickle.loads(pickle.dumps(w)) == w
    assert repr(Waveform([1], h="1/3")) == "Waveform(phases=['1'], h='1/3', T='1')"
    with pytest.raises(AttributeError):
        w.h = 1


def test_mainlobe_is_the_definitions(small, mp, assert_encloses):
    mp.dps = 40
    phase, found = phase_of(mp, small), small.mainlobe(digits=15)
    beta2 = quad(mp, lambda t: mp.diff(phase, t) ** 2, 1) / 2
    tau2 = 2 * mp.pi**2 * quad(mp, lambda t: t * t, 1)
    rho = mp.pi * quad(mp, lambda t: t * mp.diff(phase, t), 1)
    assert_encloses(found.beta_rms2, beta2)
    assert_encloses(found.tau_rms2, tau2)
    assert_encloses(found.rho, rho)
    assert_encloses(found.rho_normalized, rho / mp.sqrt(beta2 * tau2))


def test_the_ellipse_is_a_contour_of_the_ambiguity_function(mp):
    # The bandwidth is so large that the pulse's edge term is negligible.
    w, xi = Waveform.max_coupling(2, h="1e9"), Fraction(1, 10**6)
    mainlobe = w.mainlobe()
    ellipse, lag = mainlobe.ellipse(xi), mp.acos(mainlobe.rho_normalized.mid)
    delay, doppler = mp.mpf(ellipse.delay_extent.mid), mp.mpf(ellipse.doppler_extent.mid)
    points = [(delay * mp.cos(k), doppler * mp.cos(k - lag)) for k in range(6)]
    for tau, nu in [*points, (ellipse.delay_width.mid, 0), (0, ellipse.doppler_width.mid)]:
        assert abs((1 - abs(mp.mpc(w.ambiguity(tau, nu).mid)) ** 2) / xi - 1) < 1e-4
    assert abs(ellipse.area.mid / (mp.pi * delay * doppler * mp.sin(lag)) - 1) < 1e-12


def test_degenerate_mainlobes():
    assert Waveform([0] * 24, tbp=200).mainlobe().rho_normalized.is_zero
    assert Waveform.psk([1, 4], 5, h=1).mainlobe().rho.is_zero
    assert Waveform.from_symbols(["1+3j", "1-2j"], h=1).mainlobe().rho.is_zero
    flat = Waveform([1], h=0).mainlobe()
    assert flat.beta_rms2.is_zero and flat.rho_normalized is None
    with pytest.raises(InputError, match="no ellipse"):
        flat.ellipse()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Waveform([], h=1), "at least one phase"),
        (lambda: Waveform([1], h=1, T=0), "T must be positive, not 0"),
        (lambda: Waveform([1], h=1, T="3-pi"), "T must be positive"),
        (lambda: Waveform([1, 2], [1], h=1), "differ in length: 2 and 1"),
        (lambda: Waveform([1, float("nan")], h=1), "entry 2 of phases: it is not finite"),
        (lambda: Waveform(["j"], h=1), "must be real"),
        (lambda: Waveform([1]), "give the modulation index"),
        (lambda: Waveform([1], h=1, tbp=1), "not both"),
        (lambda: Waveform([1], tbp=-1), "negative"),
        (lambda: Waveform([1], [0], tbp=1), "every amplitude is zero"),
        (lambda: Waveform.psk([1.5], 4, h=1), "each code must be an integer"),
        (lambda: Waveform.psk([9], 4, h=1), "from -4 to 4"),
        (lambda: Waveform.psk([0], 0, h=1), "PSK order"),
        (lambda: Waveform.mtsfm(cosine=[1], sine=[1, 2]), "differ in length"),
        (lambda: Waveform.random_psk(10**9, 4, seed=0, h=1), "L must be from 1 to 4,096"),
        (lambda: Waveform.from_dict({"phases": ["1"]}), "described by exactly"),
        (lambda: Waveform([1], h=1).mainlobe().ellipse(2), "xi must be"),
        (lambda: Waveform([1], h="1e12").acf("0.1"), "too large"),
        (lambda: Waveform([1], h=1).spectrum("1e100"), "being an order"),
        (lambda: Waveform([1], h=1).ambiguity_grid(range(9999), range(9999)), "limit is 4,194,304"),
    ],
)
def test_bad_input_is_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
