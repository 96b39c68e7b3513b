"""What a user might write, right and wrong. It shares no code with the package."""

import numpy as np
from scipy.special import jv

from ceofdm_sym import Waveform

PHASES, H, T = np.array([0.7, -1.1, 2.3]), 0.3, 2.0
WAVEFORM = Waveform(["0.7", "-1.1", "2.3"], h="0.3", T=2)
OPTIONS = ["--phases", "0.7,-1.1,2.3", "--h", "0.3", "--T", "2"]
TAU, NU = np.linspace(-1.75, 1.75, 15), np.linspace(-2.6, 2.8, 7)

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(200)


def tone(t):
    """The pulse's formula, not cut off."""
    angles = 2 * np.pi * np.multiply.outer(t, [1, 2, 3]) / T + PHASES
    return np.exp(2j * np.pi * H * np.cos(angles).sum(axis=-1)) / np.sqrt(T)


def signal(t):
    return tone(t) * (np.abs(t) <= T / 2)


def _integral(function, low, high):
    half = max(high - low, 0) / 2
    return half * np.dot(_WEIGHTS, function((low + high) / 2 + half * _NODES))


def spectrum(f, start=-T / 2, pulse=tone):
    return _integral(lambda t: pulse(t) * np.exp(-2j * np.pi * f * t), start, start + T)


def af(tau, nu=0.0, start=-T / 2, pulse=tone):
    def integrand(t):
        return pulse(t - tau / 2) * pulse(t + tau / 2).conj() * np.exp(2j * np.pi * nu * t)

    return _integral(integrand, start + abs(tau) / 2, start + T - abs(tau) / 2)


def grid(function, taus=TAU, nus=NU):
    return np.array([[function(tau, nu) for nu in nus] for tau in taus])


def lines(terms):
    orders = np.arange(-terms, terms + 1)
    return orders, np.fft.fft(tone(np.arange(512) * T / 512))[orders] * np.sqrt(T) / 512


def series_af(tau, nu=0.0, terms=70, sign=-1, sinc=lambda x: np.sinc(x / np.pi)):
    """Equation (21); with sign=1, equation (37) as printed."""
    m, c = lines(terms)
    width = 1 - abs(tau) / T
    turns = np.exp(sign * 1j * np.pi * np.add.outer(m, m) * tau / T)
    sincs = sinc(np.pi * width * (nu * T + np.subtract.outer(m, m)))
    return width * np.sum(np.outer(c, c.conj()) * turns * sincs)


def series_spectrum(f, terms=70, sinc=lambda x: np.sinc(x / np.pi)):
    m, c = lines(terms)
    return np.sqrt(T) * np.sum(c * sinc(np.pi * (f * T - m)))


def correlation(tau, nu, steps, offset=0.0, extra=0):
    """The AF as a sum over samples of the pulse, at a whole lag."""
    t = -T / 2 + (np.arange(steps + extra) + offset) * T / steps
    lag = round(tau * steps / T)
    early = np.arange(max(0, -lag), len(t) - max(0, lag))
    doppler = np.exp(2j * np.pi * nu * (t[early] + tau / 2))
    return np.sum(tone(t[early]) * tone(t[early + lag]).conj() * doppler) * T / steps


def two_tone_gbf(m, z1=3.0, z2=2.0, gamma=1.0, terms=40):
    k = np.arange(-terms, terms + 1)
    return np.sum(jv(m - 2 * k, z1) * jv(k, z2) * (gamma + 0j) ** k)


def csv_text(values, taus=TAU, nus=NU, spell=repr):
    rows = [
        ",".join(spell(float(x)) for x in (tau, nu, value.real, value.imag))
        for tau, row in zip(taus, values, strict=True)
        for nu, value in zip(nus, row, strict=True)
    ]
    return "\n".join(["tau,nu,re,im", *rows]) + "\n"
