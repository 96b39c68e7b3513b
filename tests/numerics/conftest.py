import mpmath
import pytest

from ceofdm_sym import Waveform


@pytest.fixture
def mp():
    context = mpmath.mp.clone()
    context.dps = 90
    return context


@pytest.fixture
def assert_encloses(mp):
    """The value is certified, covers a truth known to 20 more digits, and is tight."""

    def check(value, truth):
        radius, size = mp.mpf(value.radius), abs(truth)
        assert value.certified
        assert abs(mp.mpc(value.mid) - truth) <= radius + size * mp.mpf(10) ** -(value.digits + 20)
        assert radius <= size * mp.mpf(10) ** -value.digits / 2

    return check


@pytest.fixture
def small():
    return Waveform(phases=["0.4", "1.3", "-2.1"], amplitudes=[1, "0.5", "-1.2"], h="0.2", T=2)
