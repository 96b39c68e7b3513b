"""What the figures show, read back from their axes and set against certified values."""

import io

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import integrate, special

from ceofdm_sym import InputError, Waveform, plots

SMALL = Waveform(["0.4", "1.3", "-2.1"], h="0.2", T="2e-3")
TWO = Waveform([0, 0], h="0.6")


def axes(count=1):
    return Figure().subplots(1, count)


def curve(ax, label):
    (line,) = (line for line in ax.lines if line.get_label().startswith(label))
    return line.get_xydata().T


def level(value):
    return 20 * np.log10(abs(complex(value)))


def cell_centres(image):
    left, right, bottom, top = image.get_extent()
    rows, columns = image.get_array().shape
    xs = left + (np.arange(columns) + 0.5) * (right - left) / columns
    return xs, bottom + (np.arange(rows) + 0.5) * (top - bottom) / rows


def test_the_spectrogram_follows_the_frequency_of_the_phase():
    ax = plots.spectrogram(Waveform(["0.7"], h=10, T=2), ax=axes())
    times, frequencies = cell_centres(ax.images[0])
    ridge = frequencies[np.argmax(ax.images[0].get_array(), axis=0)]
    inside = np.abs(times) < 0.8
    assert ridge[inside] == pytest.approx(-10 * np.pi * np.sin(np.pi * times[inside] + 0.7), abs=1)
    times, drawn = curve(ax, "$m(t)$")
    assert drawn == pytest.approx(-10 * np.pi * np.sin(np.pi * times + 0.7), abs=1e-9)


def test_the_spectra_share_one_scale():
    ax = plots.spectrum(SMALL, ax=axes())
    (fs, own), (_, chirp) = curve(ax, "CE-OFDM"), curve(ax, "LFM")
    duration = 2e-3
    sweep = np.sqrt(3 * float(SMALL.mainlobe().beta_rms2)) / np.pi
    times = np.linspace(-duration / 2, duration / 2, 4001)
    offsets = []
    for k in range(5, len(fs), 301):
        phase = np.pi * sweep * times**2 / duration - 2 * np.pi * fs[k] * times
        offsets.append(
            chirp[k] - level(integrate.simpson(np.exp(1j * phase), x=times) / duration**0.5)
        )
        offsets.append(own[k] - level(SMALL.spectrum(fs[k], digits=10)))
    assert np.ptp(offsets) < 1e-5
    assert max(own.max(), chirp.max()) == 0


def test_the_ambiguity_is_the_right_way_round():
    w = Waveform.max_coupling(1, tbp=20)
    image = plots.ambiguity(w, max_delay=0.05, max_doppler=1, ax=axes()).images[0]
    taus, nus = cell_centres(image)
    for i, k in [(150, 100), (250, 170), (40, 170), (40, 20)]:
        truth = level(w.ambiguity(taus[i], nus[k], digits=8))
        assert image.get_array()[k, i] == pytest.approx(truth, abs=0.4)


def test_the_acf_marks_the_proven_metrics():
    ax = plots.acf(SMALL, ax=axes())
    proven = SMALL.sidelobes(digits=10)
    assert curve(ax, "PSLR")[1] == pytest.approx(float(proven.pslr_db))
    assert ax.collections[0].get_segments()[1][0, 0] == pytest.approx(float(proven.first_null))
    assert f"{abs(float(proven.isl_db)):.2f} dB" in ax.get_title()
    tau, drawn = ax.lines[0].get_xydata()[700]
    assert drawn == pytest.approx(level(SMALL.acf(tau, digits=10)))


def test_a_thinned_acf_keeps_its_peaks():
    w = Waveform.random_psk(24, 32, seed=0, tbp=600)
    taus, levels = plots.acf(w, ax=axes()).lines[0].get_xydata().T
    proven = w.sidelobes(digits=5)
    assert len(taus) < 8000
    assert levels.max() == pytest.approx(0, abs=1e-9)
    highest = levels[taus > float(proven.first_null)].max()
    assert highest == pytest.approx(float(proven.pslr_db), abs=0.1)


def test_ticks_are_scaled_and_data_are_not():
    ax = plots.acf(SMALL, ax=axes())
    assert ax.get_xlim() == (-2e-3, 2e-3)
    assert ax.get_xlabel().endswith("(ms)")
    assert ax.xaxis.get_major_formatter()(-1e-3) == "−1"


def test_lines_lie_under_their_bound():
    ax = plots.lines(Waveform([0], h=1), ax=axes())
    orders, levels = curve(ax, r"$|\mathcal{J}")
    assert levels == pytest.approx(20 * np.log10(np.abs(special.jv(orders, 2 * np.pi))), abs=1e-3)
    room = np.interp(orders, *curve(ax, "Cauchy")) - levels
    assert room.min() > 0
    assert room[-1] < 25


def test_the_bound_of_a_random_code_reaches_the_foot_of_the_picture():
    ax = plots.lines(Waveform.random_psk(24, 32, seed=0, h="0.1856"), ax=axes())
    orders, bound = curve(ax, "Cauchy")
    assert max(bound[0], bound[-1]) < ax.get_ylim()[0]
    assert (orders[0], orders[-1]) == ax.get_xlim()


def test_the_largest_coupling_is_that_of_the_code():
    counts, largest = curve(plots.max_coupling(ax=axes()), "Equation")
    for L in (1, 24):
        attained = Waveform.max_coupling(L, h=1).mainlobe().rho_normalized
        assert largest[counts == L] == pytest.approx(float(attained))


def test_a_small_ellipse_lies_on_the_true_contour():
    w = Waveform.max_coupling(1, tbp=4000)
    ax = plots.ellipses(w, xi=0.01, ax=axes())
    for points in (ax.lines[0].get_xydata(), ax.collections[0].get_paths()[0].vertices):
        drops = [1 - abs(complex(w.ambiguity(*point, digits=8))) ** 2 for point in points[::70]]
        assert drops == pytest.approx([0.01] * len(drops), rel=0.02)


def test_the_edge_term_is_drawn_where_it_matters():
    w = Waveform([0], tbp=3)
    ax = plots.ellipses([w], xi=0.02, ax=axes())
    assert "With the edge term" in [text.get_text() for text in ax.get_legend().get_texts()]
    points = ax.collections[1].get_paths()[0].vertices[::50]
    drops = [1 - abs(complex(w.ambiguity(*point, digits=8))) ** 2 for point in points]
    assert drops == pytest.approx([0.02] * len(drops), rel=0.05)


@pytest.mark.parametrize(
    ("amplitudes", "rest", "steps"), [([1, -2], [], 6), ([1, 1], [], 5), ([1, 1, 1], [1], 4)]
)
def test_the_maps_hold_each_code_in_its_place(amplitudes, rest, steps):
    w = Waveform([0, 0, *rest], amplitudes, h="0.4")
    isl, pslr = (ax.images[0] for ax in plots.sidelobe_maps(w, steps=steps, axes=axes(2)))
    phases = cell_centres(isl)[0]
    for i, k in [(1, 2), (4, 1), (3, 4), (3, 0)]:
        proven = Waveform([phases[i], phases[k], *rest], amplitudes, h="0.4").sidelobes(digits=10)
        assert isl.get_array()[k, i] == pytest.approx(float(proven.isl_db))
        assert pslr.get_array()[k, i] == pytest.approx(float(proven.pslr_db))


def test_no_sidelobe_is_said():
    w = Waveform([0, 1], h="1e-4")
    assert "no sidelobe" in plots.acf(w, ax=axes()).get_title()
    assert "None of these" in plots.sidelobe_maps(w, steps=4, axes=axes(2))[0].texts[0].get_text()


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "w",
    [
        Waveform([0], h=0),
        Waveform([0], tbp=100, T="1e-9"),
        Waveform([1, 2], h="1e-200", T="1e30"),
        Waveform([0] * 24, h="-0.1856"),
        Waveform.from_symbols([0, "1+j", 0], h=1),
    ],
    ids=["unmodulated", "one tone", "tiny h", "aligned", "gaps"],
)
def test_odd_waveforms_draw_without_a_warning(w):
    panels = Figure(figsize=(16, 8)).subplots(2, 4).ravel()
    assert plots.overview(w, axes=panels[:4]) == list(panels[:4])
    assert plots.coupling(w, axes=panels[4:7]) == list(panels[4:7])
    assert plots.lines(w, ax=panels[7]) is panels[7]
    panels[0].figure.savefig(io.BytesIO(), dpi=30)
    assert all(ax.has_data() and ax.get_xlabel() and ax.get_ylabel() for ax in panels)


def test_a_new_figure_is_made_and_no_setting_changes():
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    before = dict(matplotlib.rcParams)
    panels = plots.coupling(SMALL, xi=0.5)
    assert panels == pyplot.gcf().axes
    assert len(panels) == 2
    pyplot.close(panels[0].figure)
    assert dict(matplotlib.rcParams) == before


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plots.acf("paper"), "a Waveform is needed"),
        (lambda: plots.coupling(None), "a Waveform is needed"),
        (lambda: plots.acf(SMALL, ax=Figure()), "needs 1 Matplotlib axes"),
        (lambda: plots.overview(SMALL, axes=axes(2)), "needs 4 Matplotlib axes"),
        (lambda: plots.ambiguity(SMALL, max_delay=-1), "max_delay must be one positive number"),
        (lambda: plots.ellipses(SMALL, xi=1), "below 1, not 1"),
        (lambda: plots.ellipses([SMALL] * 5), "1 to 4 waveforms, not 5"),
        (lambda: plots.coupling(SMALL, xi=[]), "1 to 4 levels"),
        (lambda: plots.max_coupling(0), "L must be from 1"),
        (lambda: plots.sidelobe_maps(Waveform([0], h=1)), "has only one"),
        (lambda: plots.sidelobe_maps(TWO, steps=10**6), "steps must be from 4 to 512"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
