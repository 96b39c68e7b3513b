"""The fast sidelobe metrics against the proven ones."""

import math

import pytest

from ceofdm_sym import InputError, Waveform, fast


def assert_agrees(w, tolerance=1e-10):
    found, proven = fast.sidelobes(w), w.sidelobes(digits=15)
    assert not found.certified
    for name in ("first_null", "pslr_db", "isl_db"):
        value = getattr(proven, name)
        expected = math.nan if value is None else float(value)
        assert getattr(found, name) == pytest.approx(expected, rel=tolerance, abs=0, nan_ok=True)
    if proven.peak_delay is not None:
        assert found.peak_delay == pytest.approx(float(proven.peak_delay), rel=tolerance, abs=0)
    return found


@pytest.mark.parametrize(
    "w",
    [
        Waveform.random_psk(24, 32, seed=0, h="0.1856"),
        Waveform([0] * 24, h="0.1856", T="1e-3"),
        Waveform(["0.5", "-1"], h="5.81"),
        Waveform([0], h=3),
        Waveform([0], h="0.116"),
        Waveform.from_symbols([0, 0, "1+j"], h="0.4", T=7),
    ],
    ids=["paper", "aligned", "two tones", "true zero", "late null", "periodic"],
)
def test_agrees_with_the_proof(w):
    assert 0 < assert_agrees(w).first_null < float(w.T)


@pytest.mark.parametrize("h", [0, "1e-30", "0.01", "0.114418"])
def test_no_sidelobe(h):
    assert math.isnan(assert_agrees(Waveform([0], h=h)).first_null)


def test_a_sidelobe_narrower_than_a_sample():
    found = assert_agrees(Waveform([0], h="0.11441811"), 1e-9)
    assert 0 < found.peak_delay - found.first_null < 1 / 2048


@pytest.mark.parametrize("seed", range(30))
def test_random_codes(seed):
    assert_agrees(Waveform.random_psk(1 + seed % 6, 16, seed=seed, tbp=2 + 2 * seed))


def test_sweep_keeps_order_and_reports_progress():
    waveforms = [Waveform([0, k], h="0.5") for k in range(40)]
    reports = []
    found = fast.sweep(iter(waveforms), progress=lambda *counts: reports.append(counts))
    assert found == [fast.sidelobes(w) for w in waveforms]
    assert reports == [(0, 40), (32, 40), (40, 40)]
    assert fast.sweep([]) == []


def test_sweep_needs_a_list_of_waveforms():
    with pytest.raises(InputError, match="must be a list"):
        fast.sweep(Waveform([0], h=1))
    with pytest.raises(InputError, match="a Waveform is needed, not 3"):
        fast.sweep([3])
