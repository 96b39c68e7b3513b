"""What MATLAB, Octave and spreadsheets save by default.

The files in saved/ were written by Octave 7.3 and by LibreOffice, from format-1/af.csv.
"""

import sys
from pathlib import Path

import h5py
import numpy as np
import openpyxl
import pytest

from ceofdm_sym import InputError, Waveform, compare
from ceofdm_sym.tables.number_list import read_number_list
from ceofdm_sym.tables.reading.files import read_contents
from ceofdm_sym.tables.reading.roles import Layout
from ceofdm_sym.tables.reading.samples import read_samples

SAVED = Path(__file__).parent / "saved"
TAU, NU, AF = [0.1, 0.2, 1 / 3], [1.0, 2.0], np.arange(6).reshape(3, 2) + 0.5j
GRID = [(tau, nu, AF[i, k]) for i, tau in enumerate(TAU) for k, nu in enumerate(NU)]


def rows(path, **layout):
    samples = read_samples(path, Layout(**layout))
    return list(zip(*samples.coordinates(), samples.values, strict=True))


def test_a_workspace_in_octaves_text():
    path = SAVED / "octave-workspace.txt"
    assert rows(path, columns=("value=af", "tau=tau")) == GRID
    assert rows(path, columns=("value=chi", "tau=result.tau")) == GRID
    arrays = {field.name: field.data for field in read_contents(path).fields}
    assert arrays["r"].tolist() == [0, 0.1, 0.2, 0.3]
    assert arrays["m"].tolist() == [0, 1, 2, 3]
    assert (arrays["G"], arrays["z"], arrays["nd"].shape) == (4, 1 + 2j, (2, 1, 2))
    assert not {"a", "x", "<cell-element>"} & set(arrays)


@pytest.fixture
def matlab(tmp_path):
    """A v7.3 file: a header, then HDF5 with each array transposed."""
    path = tmp_path / "mine.mat"
    pairs = np.rec.fromarrays([AF.real.T, AF.imag.T], names="real,imag")
    with h5py.File(path, "w", userblock_size=512) as file:
        for key, data in {"tau": np.c_[TAU], "result/nu": [NU], "result/chi": pairs}.items():
            file.create_dataset(key, data=data).attrs["MATLAB_class"] = np.bytes_("double")
        file.create_dataset("mag", data=[0, 0]).attrs["MATLAB_empty"] = 1
        file["elsewhere"] = h5py.ExternalLink("other.h5", "/")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    return path


def test_matlab_v73(matlab):
    assert rows(matlab, rows="delay") == GRID
    matlab.write_bytes(matlab.read_bytes()[:900])
    with pytest.raises(InputError, match="damaged"):
        rows(matlab)


def test_plain_hdf5_is_not_transposed(tmp_path):
    with h5py.File(tmp_path / "mine.h5", "w") as file:
        file.update({"tau": TAU, "nu": NU, "af": AF})
    assert rows(tmp_path / "mine.h5", rows="delay") == GRID


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    for sheet in map(book.create_sheet, map(str, range(len(sheets)))):
        for row in sheets[int(sheet.title)]:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook(tmp_path, caplog):
    table = [["My run"], [], ["Delay (ms)", "mag"], [500, 0.25], [750, 1]]
    assert rows(workbook(tmp_path / "a.xlsx", table, [[1]])) == [(0.5, 0.25), (0.75, 1)]
    assert "first of its 2 sheets" in caplog.text
    assert read_number_list(workbook(tmp_path / "b.xlsx", [["phase"], [0.7], [2]])) == ["0.7", "2"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([["phase"], [0.7], [], [2]], "line 3: a cell is empty"),
        ([["tone", "phase"], [1], [2]], "'phase' is empty"),
        ([["phase"], ["=PI()/3"], [2]], "line 2.*no saved result"),
        ([], "is empty"),
    ],
)
def test_gaps_in_a_workbook(tmp_path, table, message):
    with pytest.raises(InputError, match=message):
        read_number_list(workbook(tmp_path / "a.xlsx", table))


def test_a_missing_library_is_named(matlab, monkeypatch):
    for module, path in (("h5py", matlab), ("openpyxl", SAVED / "libreoffice-table.xlsx")):
        monkeypatch.setitem(sys.modules, module, None)
        with pytest.raises(InputError, match=rf"needs {module}: pip install 'ceofdm-sym\[files\]'"):
            rows(path)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_our_table_saved_again_by_a_spreadsheet(suffix):
    path = SAVED / f"libreoffice-table.{suffix}"
    assert compare(path, tol=1e-14)
    assert not compare(path)


def test_pandas_header_is_pointed_out(tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text("0\n1\n0.5\n")
    with pytest.raises(InputError, match="pandas"):
        compare(path, Waveform([0], h=0), tau=[0, 0.5])
    assert "may be pandas' header" in str(compare(path, Waveform([0], h=0), tau=[0, 0.5, 0.7]))
