"""Sound sampled code passes with `samples`, and each slip in it fails and is named."""

import json
import re

import numpy as np
import pytest

from ceofdm_sym import InputError, Waveform, compare
from ceofdm_sym.cli.main import main
from ceofdm_sym.grading.diagnosis import Diagnosis
from ceofdm_sym.testing import assert_matches
from tests.grading.sampled_code import PAPER, SLIPS, SMALL, SOUND, Bench, db
from tests.grading.user_code import OPTIONS

N = SMALL.N


def graded(program, samples, bench=SMALL, **options):
    return compare(waveform=bench.waveform, samples=samples, **program(bench), **options)


def cases(names, *quick):
    return [pytest.param(name, marks=[pytest.mark.slow] * (name not in quick)) for name in names]


def assert_named(result, expected):
    assert not result
    assert set(expected.split()) in [set(c) - {"sampling", "printed-digits"} for c in result.causes]
    assert "in the main" not in str(result)
    assert "looks right" not in str(result)


@pytest.mark.parametrize("name", SOUND)
def test_sound_code_passes(name):
    assert graded(SOUND[name], N)


HARD_TO_COUNT = [
    "rectangle",
    "levels to two decimals",
    "FFT levels to two decimals",
    "all printed by %g",
    "one grid, at ties",
    "interpolated magnitudes",
    "spline",
    "repeated samples",
    "held signal",
]


@pytest.mark.parametrize("name", cases(HARD_TO_COUNT, "rectangle"))
def test_the_number_of_samples_is_found(name):
    assert graded(SOUND[name], "auto")


# One slip for each cause that the signal cannot show, which is the quickest to grade.
QUICK_SLIPS = (
    "real pulse, ACF",
    "real factor",
    "no conjugate",
    "no padding",
    "frequencies from zero",
)


@pytest.mark.parametrize("name", cases(SLIPS, *QUICK_SLIPS))
def test_a_slip_fails_and_is_named(name):
    expected, program = SLIPS[name]
    assert_named(graded(program, N), expected)


SIGNAL_SLIPS = {
    "scaled-time": lambda b: b.pulse(0.6 * b.t),
    "shifted-time": lambda b: b.cut_off(b.t + 0.3),
    "rotated-time": lambda b: np.roll(b.s, 37),
    "modulation-index": lambda b: b.pulse(h=0.71),
    "phase-units": lambda b: b.pulse(phases=np.degrees(b.phases)),
    "sines": lambda b: b.pulse(wave=np.sin),
    "tone-numbers": lambda b: b.pulse(first=2),
}


@pytest.mark.parametrize("expected", SIGNAL_SLIPS)
def test_a_slip_in_the_signal_is_named(expected):
    bench = Bench(SMALL.waveform, 100, SMALL.band)
    assert_named(compare(SIGNAL_SLIPS[expected](bench), bench.waveform, t=bench.t), expected)


def test_samples_in_reverse():
    s, t = SMALL.s[::10], SMALL.t[::10]
    assert_named(compare(s[:29:-1], SMALL.waveform, t=t[30:]), "reversed-time")


SLIGHT = [name for name in SLIPS if re.search("linspace|off|half a|rounded", name)]


@pytest.mark.parametrize("name", cases(SLIGHT, "signal on a linspace"))
def test_no_number_of_samples_hides_a_slip(name, monkeypatch):
    monkeypatch.setattr("ceofdm_sym.grading.grade.diagnose", lambda *_: Diagnosis())
    assert not graded(SLIPS[name][1], "auto")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["lags by linspace", "h by any factor", "cycles per sample"])
def test_a_slip_is_fitted_along_with_the_samples_at_the_papers_size(name):
    expected, program = SLIPS[name]
    result = graded(program, None, PAPER)
    assert_named(result, expected)
    assert "2,000 steps" in str(result)


def test_an_odd_number_of_samples_is_found():
    odd = Bench(SMALL.waveform, 733, SMALL.band)
    assert graded(SOUND["padded FFT"], "auto", odd).to_dict()["samples"] == 733


def test_without_the_option_the_report_gives_it():
    result = graded(SOUND["every lag"], None)
    assert not result
    assert "looks right: sampling alone" in str(result)
    assert "--samples 1000" in str(result)


@pytest.mark.slow
def test_a_wrong_number_of_samples_is_corrected():
    assert "--samples 1000" in str(graded(SOUND["every lag"], 500))


def test_a_convention_fails_but_is_called_one():
    result = graded(lambda b: b.cut(abs(b.acf()) ** 2), N)
    assert not result
    assert "looks right, but for sampling and another convention" in str(result)


def test_the_size_of_a_slip_is_given():
    assert "tau - 0.002; that is 1 sample" in str(graded(SLIPS["lag off by one"][1], N))


@pytest.mark.slow
def test_axes_that_both_count_samples_are_told_so():
    result = graded(lambda b: b.surface(abs(b.af()), b.lags, b.nu * b.dt), N)
    assert "the axes count samples" in str(result)


@pytest.mark.parametrize(("share", "slips"), [(1, ()), (0.5, ("half-db",))])
def test_sampling_in_rounded_levels_is_not_taken_for_a_factor(share, slips):
    bench = Bench(SMALL.waveform, 800, SMALL.band)
    result = graded(lambda b: b.cut((share * db(b.acf())).round(2), form="db"), None, bench)
    assert result.causes == ((*slips, "sampling", "printed-digits"),)


def test_one_wrong_row_among_many_fails(monkeypatch):
    monkeypatch.setattr("ceofdm_sym.grading.trials._CHECKED_ROWS", 30)
    monkeypatch.setattr("ceofdm_sym.grading.grade.diagnose", lambda *_: Diagnosis())
    values = SMALL.full_acf()
    for change in (1e-8, np.nan):
        values[700] += change
        assert not graded(lambda b: b.cut(values, b.every * b.dt), N)


def test_values_too_coarse_to_show_a_slip_do_not_pass():
    levels = db(SMALL.acf())
    assert graded(lambda b: b.cut([f"{x:.1f}" for x in levels], form="db"), N)
    result = graded(lambda b: b.cut([f"{x:.0f}" for x in levels], form="db"), N)
    assert (result.passed, result.causes) == (False, (("printed-digits",),))


RANDOM = np.random.default_rng(0)
OTHER = Bench(Waveform([2, "0.4", "-0.9"], h="0.3", T=2), N, SMALL.band)
UNRELATED = {
    "noise": lambda b: b.cut(RANDOM.uniform(size=39)),
    "rounded noise": lambda b: b.cut(RANDOM.uniform(-40, 0, size=39).round(2), form="db"),
    "noise as large as sampling's": lambda b: b.cut(b.acf() + 1e-3 * RANDOM.normal(size=39)),
    "noisy surface": lambda b: b.surface(RANDOM.uniform(size=(39, 11))),
    "another code": lambda b: b.cut(abs(OTHER.acf())),
    "another code's spectrum": lambda b: OTHER.spectrum(),
    "a chirp": lambda b: {"values": np.exp(9j * b.t**2) / 2**0.5, "t": b.t},
    "a bell": lambda b: b.cut(np.exp(-30 * b.tau**2).round(2)),
    "a spike": lambda b: b.cut(1.0 * (b.tau == 0)),
    "a constant": lambda b: b.cut(np.ones(39)),
}


@pytest.mark.parametrize("name", cases(UNRELATED, "noise"))
def test_unrelated_values_get_no_cause(name):
    result = graded(UNRELATED[name], "auto")
    assert (result.passed, result.causes) == (False, ())


def test_the_gbf_by_a_dft():
    theta = 2 * np.pi * np.arange(16) / 16
    orders, dft = np.arange(-8, 8), np.fft.fft(np.exp(3j * np.sin(theta))) / 16
    assert compare(dft[orders], z=[3], m=orders, samples=16)
    assert not compare(dft[orders], z=[3], m=orders, samples=32)


@pytest.mark.parametrize("samples", [0, 1, 2.5, True, "many", 10**12])
def test_a_bad_number_of_samples(samples):
    with pytest.raises(InputError, match="samples must"):
        graded(SOUND["every lag"], samples)


@pytest.mark.parametrize("name", cases(["rectangle", "padded FFT"], "padded FFT"))
def test_the_duration_in_the_file_is_tried(tmp_path, name):
    bench = Bench(Waveform(SMALL.waveform.phases, h="0.3", T="0.0037"), N, SMALL.band)
    arrays = SOUND[name](bench)
    np.savez(tmp_path / "mine.npz", value=arrays.pop("values"), T=bench.T, **arrays)
    result = compare(tmp_path / "mine.npz", SMALL.waveform, samples=N)
    assert result.causes == (("duration", "sampling"),)


def test_the_assertion():
    assert_matches(SMALL.masked, SMALL.waveform, tau=SMALL.off_lags[:9], samples=N)
    with pytest.raises(AssertionError, match="--samples 1000"):
        assert_matches(SMALL.acf(), SMALL.waveform, tau=SMALL.tau)


def test_the_command_and_a_file_that_holds_its_waveform(tmp_path, capsys):
    path = str(tmp_path / "mine.npz")
    np.savez(path, tau=SMALL.tau, mag=abs(SMALL.acf()), T=2, h=0.3)
    assert main(["compare", path, *OPTIONS, "--samples", "auto", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["samples"], report["failing_rows"], report["causes"]) == (N, 0, [])
    assert main(["compare", path, *OPTIONS[:4], "--samples", "1000"]) == 1
    printed = capsys.readouterr().out
    assert "give --T 2" in printed
    assert "the duration is T = 2" in printed
    assert main(["compare", path, *OPTIONS[:2]]) == 2
    assert "--T 2 --h 0.3" in capsys.readouterr().err
