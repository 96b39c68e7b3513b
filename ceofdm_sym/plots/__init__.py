"""The figures of Felton and Hague's paper, and their panels, for any waveform.

Each function draws on the Matplotlib axes that it is given, or on a new figure, and returns them.
Data are in seconds and hertz, and come from `ceofdm_sym.fast`: they are not certified. Bad input
raises `InputError`.
"""

from ceofdm_sym.plots.correlations import acf, ambiguity
from ceofdm_sym.plots.figures import coupling, overview
from ceofdm_sym.plots.mainlobes import ellipses, max_coupling
from ceofdm_sym.plots.maps import sidelobe_maps
from ceofdm_sym.plots.spectra import lines, spectrogram, spectrum

__all__ = [
    "acf",
    "ambiguity",
    "coupling",
    "ellipses",
    "lines",
    "max_coupling",
    "overview",
    "sidelobe_maps",
    "spectrogram",
    "spectrum",
]
