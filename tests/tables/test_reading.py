"""Files as people save them read as the clean one does, or are refused with cause and line."""

import io
import json
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from ceofdm_sym.errors import InputError
from ceofdm_sym.tables.reading.roles import Layout
from ceofdm_sym.tables.reading.samples import read_samples

CLEAN = "tau,nu,re,im\n0.5,-1.25,0.125,-2\n-0.25,3,1e-3,0.75\n"
ROWS = [(0.5, -1.25, 0.125 - 2j), (-0.25, 3, 0.001 + 0.75j)]
TAU, NU, MATRIX = np.array([0.1, 0.2, 0.3]), np.array([1.0, 2.0]), np.arange(6.0).reshape(3, 2)
GRID = [(tau, nu, MATRIX[i, k]) for i, tau in enumerate(TAU) for k, nu in enumerate(NU)]


@pytest.fixture
def read(tmp_path):
    def read(content, name="mine.csv", **layout):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_samples(path, Layout(**layout))

    return read


def rows(samples):
    return list(zip(*samples.coordinates(), samples.values, strict=True))


def saved(save, *arguments, **options):
    stream = io.BytesIO()
    save(stream, *arguments, **options)
    return stream.getvalue()


COLUMNS = dict(zip(("tau", "nu", "chi"), map(np.array, zip(*ROWS, strict=True)), strict=True))
VARIANTS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "code page": ("Mesures à 20 °C\n" + CLEAN).encode("cp1252"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "spaces and decimal commas": CLEAN.replace(",", "  ").replace(".", ","),
    "quoted decimal commas": 'tau,nu,re,im\n"0,5","-1,25","0,125",-2\n"-0,25",3,1e-3,"0,75"',
    "declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "comma and tab": CLEAN.replace(",", ",\t"),
    "both decimal marks": CLEAN.replace(",", ";").replace("0.5", "0,5"),
    "units row": 'tau,nu,re,im\nns,Hz,-,-\n"500,000,000.0",-1.25,.125,-2\n-25e7,3,.001,.75',
    "dashes for units": CLEAN.replace("im\n", "im\n-,--,[-],–\n"),
    "workspace with M and m": saved(
        savemat, COLUMNS | {"M": 32, "m": np.arange(5), "h": 0.3}, do_compression=True
    ),
    "full-width digits": CLEAN.replace("0.5", "０．５"),
    "blank rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "margins": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "titles": 'Delay, Doppler and "more\nh,0.3\n2024\n\n' + CLEAN,
    "repeated header": CLEAN.replace("-0.25", "tau,nu,re,im\n-0.25"),
    "case, order, labels": "IM,Label,Nu,Re,TAU\n-2,a b,-1.25,0.125,0.5\n0.75,,3,1D-3,−0.25",
    "names and units": "Delay (ms),doppler_kHz,Re(χ),imag part\n"
    "500,-.00125,.125,-2\n-250,3e-3,.001,.75",
    "MATLAB complex": "tau nu af\n0.5 -1.25 0.125 - 2i\n-0.25 3 0.001 + 0.75i",
    "Python complex": "τ,ν,value\n0.5,-1.25,(0.125-2j)\n-0.25,3,(0.001+0.75j)",
    "savetxt": saved(np.savetxt, np.array(ROWS), header="tau,nu,chi"),
    "JSON rows": json.dumps([{"tau": a, "nu": b, "re": c.real, "im": c.imag} for a, b, c in ROWS]),
    "JSON columns": '{"Tau":[0.5,-0.25],"nu":[-1.25,3],"value":["0.125-2i","1e-3+0.75j"],"T":2}',
    "npz": saved(np.savez, **COLUMNS),
    "mat workspace": saved(savemat, COLUMNS | {"T": 2.0, "f": 5.0, "title": "run 1"}),
    "mat struct": saved(savemat, {"result": COLUMNS}, do_compression=True),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_variants_read_as_the_clean_file(read, variant):
    samples = read(VARIANTS[variant])
    assert (samples.quantity, samples.form, rows(samples)) == ("af", "complex", ROWS)


REFUSED = {
    "typo in the first row": (CLEAN.replace("0.5", "O.5"), r"line 2: 'O.5' is not a number"),
    "spreadsheet error": (CLEAN + "#N/A,1,1,1\n", "line 4: '#N/A'"),
    "empty cell": (CLEAN + "1,1,,1\n", "line 4: a cell is empty"),
    "cut short": (CLEAN + "1,1,0.", "line 4: a cell is empty"),
    "footer": (CLEAN + "Total,,3,4\n", "line 4"),
    "unquoted decimal commas": (CLEAN.replace(".", ","), "line 2.*semicolons"),
    "both decimal marks": ("tau;mag\n0,5;1\n1.234;1\n", "line 3.*decimals or thousands"),
    "thousands or decimals": ("f\tmag\n1,250\t1\n", "line 2.*decimals or thousands"),
    "data above the header": ("1,2,3,4\n" + CLEAN, "line 1.*above the header"),
    "NaN as a point": (CLEAN + "nan,1,1,1\n", "line 4.*finite"),
    "accountant's minus": (CLEAN + "1,1,(0.5),1\n", "line 4"),
    "no header": (CLEAN.partition("\n")[2], "--columns"),
    "no rows": ("tau,nu,re,im\n", "no rows"),
    "empty": ("", "no rows"),
    "a column twice": ("tau,re,im,RE\n1,2,3,4\n", "both 're' and 'RE'"),
    "no imaginary part": ("tau,re\n1,2\n", "no imaginary part"),
    "negative magnitude": ("tau,af\n1,-20\n", "line 2.*db"),
    "unknown unit": ("delay (samples),mag\n1,2\n", "unit 'samples'"),
    "two quantities": ("tau,f,mag\n1,2,3\n", "--quantity"),
    "fractional order": ("m,value\n1.5,2\n", "line 2.*integer"),
    "broken JSON": ('{"tau": [1,\n}', "line 2"),
    "JSON key twice": ('{"tau": [1], "mag": [1], "mag": [2]}', "twice"),
    "lengths differ": ('{"tau": [1, 2], "mag": [1, 2, 3]}', "as many values"),
    "objects": (saved(np.save, np.array([{}], dtype=object)), "never unpickled"),
    "pickle": (pickle.dumps(ROWS), "pickle"),
    "damaged npz": (saved(np.savez, **COLUMNS)[:200], "damaged"),
    "damaged mat": (saved(savemat, COLUMNS)[:-9], "damaged"),
    "Octave's binary": (b"Octave-1-L" + bytes(20), "-v7"),
    "Octave's text, cut short": (
        "# name: a\n# type: matrix\n# rows: 1\n# columns: 2\n1",
        "'a'.*cut",
    ),
    "matrix of another shape": (
        saved(np.savez, af=MATRIX, tau=[1, 2, 3, 4], nu=NU),
        "shape 3×2, but 'tau' has 4 and 'nu' has 2 points; needed is a matrix of 4×2",
    ),
    "pandas' header": ("0,1,2\n0.5,1,1\n", "line 1.*pandas"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_unclear_files_are_refused(read, case):
    content, message = REFUSED[case]
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_mat_file_that_would_crash_scipy(read):
    data = bytearray(saved(savemat, {"tau": [1.0]}))
    data[-16] = 0  # the type of the numbers
    with pytest.raises(InputError, match="damaged"):
        read(bytes(data))


def test_what_is_passed_over_is_reported(read):
    notes = read("A title\ntau,mag,extra\n1,2,3\n# 4,5,6\n7,8,9\n").notes
    assert notes == (
        "skipped as title, comment or repeated header: lines 1, 4",
        "not used: 'extra'",
    )


def test_forms_and_quantities(read):
    assert rows(read("f,|S| (dB)\n2,-20\n")) == [(2, pytest.approx(0.1))]
    assert rows(read("t,mag,phase (deg)\n2,3,90\n")) == [(2, pytest.approx(3j))]
    assert rows(read("doppler,afmag\n2,0.5\n")) == [(0, 2, 0.5)]
    assert rows(read("order,J\n2,-0.5\n")) == [(2, -0.5)]
    assert read("tau,af\n1,-20\n", form="db").form == "db"


def test_columns_can_be_named(read):
    body = CLEAN.partition("\n")[2]
    assert rows(read(body, columns=("tau", "nu", "re", "im"))) == ROWS
    assert rows(read("a,b,c,d\n" + body, columns=("tau=A", "nu=b", "re=c", "im=d"))) == ROWS
    assert rows(read(body, columns=("skip", "f", "mag", "skip"))) == [(-1.25, 0.125), (3, 0.001)]


@pytest.mark.parametrize(
    ("content", "layout"),
    [
        (saved(savemat, {"afmag": MATRIX.T, "delay": TAU, "doppler": NU}, do_compression=True), {}),
        (saved(np.savez, af=MATRIX, tau=TAU, nu=NU), {}),
        (saved(np.savez, A=MATRIX, tau=TAU[:, None] + 0 * NU, nu=0 * TAU[:, None] + NU), {}),
        (saved(np.save, MATRIX), {"axes": {"tau": TAU, "nu": NU}}),
        ("doppler\\delay,0.1,0.2,0.3\n1,0,2,4\n2,1,3,5\n", {}),
        (",1,2\n0.1,0,1\n0.2,2,3\n0.3,4,5\n", {"rows": "delay"}),
        ("NaN 0.1 0.2 0.3\n1 0 2 4\n2 1 3 5\n", {"rows": "doppler"}),
    ],
    ids=["ambgfun", "npz", "meshgrid", "npy", "labelled corner", "empty corner", "NaN corner"],
)
def test_matrices(read, content, layout):
    assert sorted(rows(read(content, **layout))) == GRID


def test_a_square_matrix_is_never_guessed_at(read):
    square = MATRIX[:2]
    unnamed = saved(np.savez, af=square, tau=TAU[:2], nu=NU)
    with pytest.raises(InputError, match="square"):
        read(unnamed)
    assert rows(read(unnamed, rows="delay")) == GRID[:4]
    ambgfun = saved(
        savemat, {"afmag": square.T, "delay": TAU[:2], "doppler": NU}, do_compression=True
    )
    assert sorted(rows(read(ambgfun))) == GRID[:4]


PIECES = [*',;\t "#\n\n.-()[]{}:', "tau", "nu", "re", "im", "mag", "1", "0,5", "2j", "nan", "1e999"]


@given(st.lists(st.sampled_from(PIECES)), st.integers(0, len(CLEAN)))
def test_any_text_is_read_or_refused(tmp_path_factory, pieces, place):
    path = tmp_path_factory.mktemp("fuzz") / "mine.csv"
    path.write_text(CLEAN[:place] + "".join(pieces) + CLEAN[place:])
    try:
        samples = read_samples(path, Layout())
    except InputError as error:
        assert "mine.csv" in str(error)
    else:
        assert all(len(axis) == len(samples) > 0 for axis in samples.coordinates())


def test_a_doppler_of_unknown_name_is_not_dropped(read):
    content = "tau,v,mag\n0,0,1\n0,1,1\n"
    with pytest.raises(InputError, match="--columns nu=v"):
        read(content)
    assert read(content, columns=("nu=v",)).quantity == "af"
    assert read(content, quantity="acf").quantity == "acf"


def test_the_phase_beside_a_level_is_graded(read):
    assert read("tau,dB,phase (deg)\n0,-20,90\n").values == pytest.approx([0.1j])
    assert "taken as radians" in read("tau,mag,phase\n0,1,90\n").notes[0]


def test_names_that_differ_only_in_case(read):
    workspace = saved(np.savez, m=TAU, M=MATRIX[:, 0])
    assert rows(read(workspace, columns=("tau=m", "mag=M"))) == [(0.1, 0), (0.2, 2), (0.3, 4)]
    orders = saved(np.savez, m=[1, 2], M=32, J=[0.5, 0.25], h=0.3)
    assert rows(read(orders)) == [(1, 0.5), (2, 0.25)]


@pytest.mark.parametrize(
    "content",
    [
        "# T = 2, h = 0.3\ntau,mag\n0,1\n",
        "tau,mag,T,h\n0,1,2,0.3\n1,0.5,2,0.3\n",
        saved(np.savez, tau=TAU, mag=TAU, T=2, h=0.3),
    ],
    ids=["comment", "columns", "variables"],
)
def test_a_file_may_state_its_duration_and_index(read, content):
    assert read(content).stated == {"T": 2, "h": 0.3}
