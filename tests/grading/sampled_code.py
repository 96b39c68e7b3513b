"""Sampled programs as people write them, sound and with slips. They share no code with ours.

Each returns the arguments of `compare`.
"""

import numpy as np
from scipy.integrate import simpson
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.signal import correlate

from ceofdm_sym import Waveform


class Bench:
    def __init__(self, waveform, samples, band):
        self.waveform, self.N, self.band = waveform, samples, band
        self.T, self.h = float(waveform.T), float(waveform.h)
        self.phases = np.array([float(phase) for phase in waveform.phases])
        self.dt = self.T / samples
        self.t = -self.T / 2 + np.arange(samples) * self.dt
        self.s = self.pulse()
        self.lags = np.arange(-19, 20) * (samples // 20)
        self.tau, self.nu = self.lags * self.dt, np.linspace(-10, 10, 11) / self.T
        self.every = np.arange(1 - samples, samples)
        self.off_lags = np.linspace(-0.9371, 0.9113, 41) * self.T

    def pulse(self, t=None, h=1, phases=None, wave=np.cos, first=1):
        t = self.t if t is None else t
        phases = self.phases if phases is None else phases
        angles = 2 * np.pi * np.outer(t, first + np.arange(len(phases))) / self.T + phases
        return np.exp(2j * np.pi * h * self.h * wave(angles).sum(axis=1)) / np.sqrt(self.T)

    def cut_off(self, t):
        return self.pulse(t) * (np.abs(t) <= self.T / 2)

    def af(self, s=None, other=None, lags=None, nu=None, t=None, add=np.sum):
        s, t = self.s if s is None else s, self.t if t is None else t
        other, dt, rows = s if other is None else other, t[1] - t[0], []
        for k in self.lags if lags is None else lags:
            n = np.arange(max(0, -k), min(len(s), len(s) - k))
            waves = np.exp(2j * np.pi * np.outer(self.nu if nu is None else nu, t[n] + k * dt / 2))
            rows.append(add(waves * s[n] * other[n + k].conj(), axis=1) * dt)
        return np.array(rows)

    def full_acf(self, s=None, other=None):
        s = self.s if s is None else s
        return correlate(s if other is None else other, s, method="fft").conj() * self.T / len(s)

    def acf(self, s=None, other=None):
        return self.full_acf(s, other)[self.lags + self.N - 1]

    def circular(self, size):
        return np.fft.ifft(np.abs(np.fft.fft(self.s, size)) ** 2).conj() * self.dt

    def fft(self, s=None, size=None):
        """Frequencies and S(f), over the whole band of the samples."""
        s = self.s if s is None else s
        size, dt = size or 4 * 2 ** len(s).bit_length(), self.T / len(s)
        f = np.fft.fftshift(np.fft.fftfreq(size, dt))
        return f, np.fft.fftshift(np.fft.fft(s, size)) * dt * np.exp(1j * np.pi * f * self.T)

    def spectrum(self, s=None, form=np.abs, scale=1, shift=0):
        f, values = self.fft(s)
        kept = np.abs(f) * self.T < self.band
        return {"values": form(values[kept]), "f": f[kept] * scale + shift}

    def on_overlap(self, tau, nu, add):
        t = np.linspace(-1, 1, self.N + 1) * (self.T - abs(tau)) / 2
        product = self.pulse(t - tau / 2) * self.pulse(t + tau / 2).conj()
        return add(product * np.exp(2j * np.pi * np.outer(nu, t)), x=t)

    def masked(self, tau, early=0.5):
        late = self.cut_off(self.t + (1 - early) * tau)
        return np.sum(self.cut_off(self.t - early * tau) * late.conj()) * self.dt

    def cut(self, values, tau=None, **more):
        return {"values": values, "tau": self.tau if tau is None else tau, **more}

    def surface(self, values, tau=None, nu=None, **more):
        return self.cut(values, tau, nu=self.nu if nu is None else nu, **more)


SMALL = Bench(Waveform(["0.7", "-1.1", "2.3"], h="0.3", T=2), 1000, 24)
PAPER = Bench(Waveform.random_psk(24, 32, seed=0, tbp=200, T="0.001"), 2000, 250)


def db(values):
    return 20 * np.log10(np.abs(values))


def closed(b, count):
    return np.linspace(-b.T / 2, b.T / 2, count)


def both_ends(b, count, add=np.sum):
    t = closed(b, count)
    return b.surface(b.af(b.pulse(t), t=t, add=add), b.lags * (t[1] - t[0]))


def to_peak(values):
    return np.abs(values) / np.abs(values).max()


def between(b, curve):
    return b.cut(curve(b.every * b.dt, b.full_acf())(b.off_lags), b.off_lags)


def line(form):
    return lambda x, y: lambda points: np.interp(points, x, form(y))


def repeated(b):
    return np.repeat(b.pulse(b.t[::4]), 4)


def staircase_spectrum(b):
    f, values = b.fft(size=2 * b.N)
    return {"values": np.abs(values * np.sinc(f * b.dt)), "f": f}


def interpolated_bins(b):
    f, values = b.fft()
    wanted = np.linspace(-0.9, 0.93, 60) * b.band / b.T
    return {"values": np.interp(wanted, f, np.abs(values)), "f": wanted}


def from_power(b):
    f, values = b.fft(size=2 * b.N)
    waves = np.exp(-2j * np.pi * np.outer(b.off_lags, f))
    return b.cut(waves @ np.abs(values) ** 2 * (f[1] - f[0]), b.off_lags)


def printed(values, spelling):
    return np.array([float(spelling % x) for x in np.ravel(values)]).reshape(np.shape(values))


SOUND = {
    "rectangle": lambda b: b.surface(b.af()),
    "every lag": lambda b: b.cut(b.full_acf(), b.every * b.dt),
    "midpoint": lambda b: b.surface(b.af(b.pulse(b.t + b.dt / 2), t=b.t + b.dt / 2)),
    "right rectangle": lambda b: b.cut(abs(b.acf(b.pulse(b.t + b.dt)))),
    "trapezoid": lambda b: both_ends(b, b.N + 1, np.trapezoid),
    "trapezoid, open": lambda b: b.surface(abs(b.af(add=np.trapezoid))),
    "linspace": lambda b: both_ends(b, b.N),
    "linspace, to its peak": lambda b: b.cut(
        to_peak(b.acf(b.pulse(closed(b, b.N)))), b.lags * b.T / (b.N - 1)
    ),
    "trapezoid on the overlap": lambda b: b.surface(
        [b.on_overlap(tau, b.nu, np.trapezoid) for tau in b.off_lags[::3]], b.off_lags[::3]
    ),
    "Simpson on the overlap": lambda b: b.surface(
        [b.on_overlap(tau, b.nu, simpson) for tau in b.off_lags[::3]], b.off_lags[::3]
    ),
    "one grid, at ties": lambda b: b.cut([b.masked(tau) for tau in b.tau]),
    "one grid, one-sided": lambda b: b.cut([b.masked(tau, 0) for tau in b.off_lags], b.off_lags),
    "padded correlation": lambda b: b.cut(b.circular(4 * b.N)[b.lags]),
    "padded FFT": lambda b: b.spectrum(form=lambda values: values),
    "padded FFT, all bins": lambda b: {"f": b.fft()[0], "values": db(b.fft()[1]), "form": "db"},
    "padded FFT of midpoints": lambda b: b.spectrum(b.pulse(b.t + b.dt / 2)),
    "interpolated bins": interpolated_bins,
    "interpolated magnitudes": lambda b: between(b, line(np.abs)),
    "interpolated values": lambda b: between(b, line(np.asarray)),
    "interpolated levels": lambda b: between(b, line(db)) | {"form": "db"},
    "from the power spectrum": from_power,
    "spline": lambda b: between(b, CubicSpline),
    "pchip": lambda b: between(b, lambda x, y: PchipInterpolator(x, abs(y))),
    "nearest lag": lambda b: b.cut(
        b.full_acf()[np.rint(b.off_lags / b.dt).astype(int) + b.N - 1], b.off_lags
    ),
    "repeated samples": lambda b: b.surface(b.af(repeated(b))),
    "repeated samples, ACF": lambda b: b.cut(abs(b.full_acf(repeated(b))), b.every * b.dt),
    "repeated samples, FFT": lambda b: b.spectrum(repeated(b)),
    "staircase": staircase_spectrum,
    "held signal": lambda b: {
        "values": b.s[((b.off_lags / 2 + b.T / 2) / b.dt).astype(int)],
        "t": b.off_lags / 2,
    },
    "half-open signal": lambda b: {"values": [*b.s, 0], "t": closed(b, b.N + 1)},
    "levels to two decimals": lambda b: b.surface(db(b.af()).round(2), form="db"),
    "ACF levels to two decimals": lambda b: b.cut(db(b.acf()).round(2), form="db"),
    "FFT levels to two decimals": lambda b: (
        b.spectrum(form=lambda v: db(v).round(2)) | {"form": "db"}
    ),
    "all printed by %g": lambda b: b.cut(
        printed(abs(b.acf(b.pulse(closed(b, b.N)))) * b.N / (b.N - 1), "%g"),
        printed(b.lags * b.T / (b.N - 1), "%g"),
    ),
    "single precision": lambda b: b.surface(b.af().astype(np.complex64)),
}


def whole_fft(b, axis, size=None, order=np.asarray):
    f, values = b.fft(size=size or 2 * b.N)
    return {"values": order(np.abs(values)), "f": axis(f)}


def unshifted_band(b):
    f, values = b.fft()
    kept = np.abs(f) * b.T < b.band
    return {"values": np.abs(np.fft.ifftshift(values))[kept], "f": f[kept]}


def circular_af(b):
    waves = np.exp(2j * np.pi * np.outer(b.t, b.nu))
    return np.array([(b.s * np.roll(b.s, -k).conj()) @ waves for k in b.lags]) * b.dt


def unbiased(b):
    return b.N / (b.N - abs(b.lags))


def signal(b, values, t=None):
    return {"values": values, "t": b.t if t is None else t}


# Each slip, with the names that one explanation must hold besides sampling and rounding.
SLIPS = {
    "lag off by one": ("shifted-delay", lambda b: b.cut(abs(b.acf()), b.tau + b.dt)),
    "half a lag": ("shifted-delay", lambda b: b.cut(b.acf(), b.tau - b.dt / 2)),
    "lag off by one, AF": ("shifted-delay", lambda b: b.surface(b.af(), b.tau - b.dt)),
    "lag off by one, levels": (
        "shifted-delay",
        lambda b: b.cut(db(b.acf()).round(2), b.tau + b.dt, form="db"),
    ),
    "lags in samples": ("scaled-delay", lambda b: b.cut(abs(b.acf()), b.lags)),
    "lags from zero": (
        "scaled-delay shifted-delay",
        lambda b: b.cut(abs(b.full_acf()), np.arange(2 * b.N - 1)),
    ),
    "lags not centred": ("shifted-delay", lambda b: b.cut(b.acf(), b.tau - b.tau[0])),
    "lags by linspace": (
        "scaled-delay",
        lambda b: b.cut(abs(b.full_acf()), np.linspace(-b.T, b.T, 2 * b.N - 1)),
    ),
    "lags by any factor": ("scaled-delay", lambda b: b.surface(abs(b.af()), b.tau * 3.7)),
    "lags reversed": ("reversed-delay", lambda b: b.cut(b.acf()[:11:-1], b.tau[12:])),
    "lags rotated": ("rotated-delay", lambda b: b.cut(np.fft.ifftshift(abs(b.acf())))),
    "times by linspace": ("sample-times", lambda b: b.cut(abs(b.acf(b.pulse(closed(b, b.N)))))),
    "times by linspace, AF": ("sample-times", lambda b: b.surface(b.af(b.pulse(closed(b, b.N))))),
    "times by linspace, FFT": ("sample-times", lambda b: b.spectrum(b.pulse(closed(b, b.N)))),
    "Doppler per sample": ("scaled-doppler", lambda b: b.surface(abs(b.af()), nu=b.nu * b.dt)),
    "Doppler shifted": ("shifted-doppler", lambda b: b.surface(b.af(), nu=b.nu + 2 / b.T)),
    "Doppler by linspace": (
        "scaled-doppler",
        lambda b: b.surface(db(b.af()), nu=b.nu * 1.1, form="db"),
    ),
    "Doppler rotated": ("rotated-doppler", lambda b: b.surface(np.fft.ifftshift(b.af(), 1))),
    "both axes rotated": (
        "rotated-delay rotated-doppler",
        lambda b: b.surface(np.fft.ifftshift(abs(b.af()))),
    ),
    "both axes in samples": (
        "scaled-delay scaled-doppler",
        lambda b: b.surface(abs(b.af()), b.lags, b.nu * b.T),
    ),
    "no fftshift": (
        "rotated-frequency",
        lambda b: whole_fft(b, np.asarray, order=np.fft.ifftshift),
    ),
    "no fftshift, in a band": ("shifted-frequency", unshifted_band),
    "frequencies from zero": (
        "wrapped-frequency",
        lambda b: whole_fft(b, lambda f: f - f[0], order=np.fft.ifftshift),
    ),
    "bins": (
        "scaled-frequency shifted-frequency",
        lambda b: whole_fft(b, lambda f: np.arange(len(f))),
    ),
    "frequencies by linspace": (
        "scaled-frequency shifted-frequency",
        lambda b: whole_fft(b, lambda f: np.linspace(f[0], -f[0], len(f))),
    ),
    "cycles per sample": ("scaled-frequency", lambda b: b.spectrum(scale=b.dt)),
    "a bin off": ("shifted-frequency", lambda b: b.spectrum(shift=0.125 / b.T)),
    "times in samples": (
        "scaled-time shifted-time",
        lambda b: signal(b, b.s, np.arange(b.N)),
    ),
    "signal on a linspace": ("scaled-time shifted-time", lambda b: signal(b, b.s, closed(b, b.N))),
    "signal half a sample late": ("shifted-time", lambda b: signal(b, b.s, b.t + b.dt / 2)),
    "h without 2 pi": ("modulation-index", lambda b: b.spectrum(b.pulse(h=1 / (2 * np.pi)))),
    "2 pi twice": ("modulation-index", lambda b: b.cut(b.acf(b.pulse(h=2 * np.pi)))),
    "h by any factor": ("modulation-index", lambda b: b.surface(abs(b.af(b.pulse(h=1.37))))),
    "h rounded": ("modulation-index", lambda b: b.cut(abs(b.acf(b.pulse(h=1.0004))))),
    "h in the signal": ("modulation-index", lambda b: signal(b, b.pulse(h=0.71))),
    "h, squared and to its peak": (
        "modulation-index squared peak-normalized",
        lambda b: b.spectrum(b.pulse(h=2), lambda values: to_peak(values) ** 2),
    ),
    "h, with interpolation": (
        "modulation-index",
        lambda b: b.cut(
            np.interp(b.off_lags, b.every * b.dt, abs(b.full_acf(b.pulse(h=0.5)))), b.off_lags
        ),
    ),
    "another T": ("duration", lambda b: b.surface(b.af(), b.tau * 1.7, b.nu / 1.7)),
    "another T, FFT": (
        "duration",
        lambda b: b.spectrum(form=lambda values: abs(values) * 3**0.5, scale=1 / 3),
    ),
    "another T in the phase": ("sample-times", lambda b: b.cut(b.acf(b.pulse(b.t / 2)))),
    "degrees": ("phase-units", lambda b: b.cut(b.acf(b.pulse(phases=np.degrees(b.phases))))),
    "radians twice": ("phase-units", lambda b: b.spectrum(b.pulse(phases=np.radians(b.phases)))),
    "turns": ("phase-units", lambda b: signal(b, b.pulse(phases=b.phases * 2 * np.pi))),
    "sines": ("sines", lambda b: b.surface(abs(b.af(b.pulse(wave=np.sin))))),
    "sines on [0, T]": (
        "sines support",
        lambda b: b.cut(b.acf(b.pulse(b.t + b.T / 2, wave=np.sin))),
    ),
    "tones from zero": ("tone-numbers", lambda b: b.spectrum(b.pulse(first=0))),
    "real part": ("real-part", lambda b: b.cut(b.acf().real + 0j)),
    "size of the real part": ("real-part", lambda b: b.surface(abs(b.af().real))),
    "real part of the FFT": ("real-part", lambda b: b.spectrum(form=lambda v: abs(v.real))),
    "real part of the signal": ("real-part", lambda b: signal(b, b.s.real + 0j)),
    "real pulse": ("real-pulse", lambda b: b.spectrum(b.s.real)),
    "real pulse, ACF": ("real-pulse", lambda b: b.cut(abs(b.acf(b.s.real)))),
    "real factor": ("real-factor", lambda b: b.surface(b.af(other=b.s.real))),
    "real Doppler factor": ("real-factor", lambda b: b.surface((b.af() + b.af(nu=-b.nu)) / 2)),
    "no conjugate": ("no-conjugate", lambda b: b.cut(abs(b.acf(other=b.s.conj())))),
    "no conjugate, AF": ("no-conjugate", lambda b: b.surface(b.af(other=b.s.conj()))),
    "no padding": ("circular", lambda b: b.cut(abs(b.circular(b.N))[::20], b.t[::20] + b.T / 2)),
    "no padding, AF": ("circular", lambda b: b.surface(abs(circular_af(b)))),
    "too little padding": (
        "circular",
        lambda b: b.cut(b.circular(2 ** b.N.bit_length())[b.lags]),
    ),
    "unbiased": ("overlap-normalized", lambda b: b.cut(abs(b.acf()) * unbiased(b))),
    "unbiased, AF": ("overlap-normalized", lambda b: b.surface(b.af() * unbiased(b)[:, None])),
    "natural logarithm": ("logarithm", lambda b: b.cut(20 * np.log(abs(b.acf())), form="db")),
    "natural logarithm, FFT": (
        "logarithm",
        lambda b: b.spectrum(form=lambda values: 10 * np.log(abs(values))) | {"form": "db"},
    ),
    "square root": ("square-root", lambda b: b.surface(abs(b.af()) ** 0.5)),
    "no step": ("scale", lambda b: b.spectrum(form=lambda values: abs(values) / b.dt)),
    "samples, not divided": (
        "scaled-delay energy",
        lambda b: b.cut(abs(b.acf()) * b.N, b.lags),
    ),
    "sines, lag off by one": (
        "sines shifted-delay",
        lambda b: b.cut(abs(b.acf(b.pulse(wave=np.sin))), b.tau + b.dt),
    ),
}
