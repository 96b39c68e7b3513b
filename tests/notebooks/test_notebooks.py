"""The notebooks as stored, and as they run from a clean kernel."""

import ast
import importlib
import re
import runpy
from pathlib import Path

import nbformat
import pytest

FOLDER = Path(__file__).parents[2] / "notebooks"
PATHS = sorted(FOLDER.glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)

LOCAL_PATH = re.compile(
    r"(?<![\w.:/)}])/(home|Users|root|tmp|work|usr|opt|var)/|\b[A-Z]:\\Users|site-packages"
)
VERDICT = re.compile(r"^(proved|refuted|supported|undecided)\b", re.MULTILINE)


def code_cells(notebook, tag=None):
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    return [cell for cell in cells if tag is None or tag in cell.metadata.get("tags", ())]


def text_of(cell):
    return "\n".join(
        output.get("text") or output.get("data", {}).get("text/plain", "")
        for output in cell.outputs
    )


def verdicts(cell):
    return VERDICT.findall(text_of(cell))


def assert_clean(notebook):
    for cell in code_cells(notebook):
        for output in cell.outputs:
            assert output.output_type != "error", cell.source
            assert output.get("name") != "stderr", output.text
    assert [verdicts(cell) for cell in code_cells(notebook, "solution")] == [["proved"]] * 3


def test_the_readme_lists_the_notebooks_in_order():
    listed = re.findall(r"\]\((\S+\.ipynb)\)", (FOLDER / "README.md").read_text(encoding="utf-8"))
    assert listed == [path.name for path in PATHS]
    assert listed


@each_notebook
def test_stored_small_with_outputs_and_no_local_path(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert path.stat().st_size < 500_000
    assert_clean(notebook)
    blank = code_cells(notebook, "exercise") + code_cells(notebook, "sliders")
    for cell in code_cells(notebook):
        assert (cell.execution_count is None) == (cell in blank), cell.source
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    assert any("image/png" in output.get("data", ()) for output in outputs)
    for output in outputs:
        output.get("data", {}).pop("image/png", None)
    assert not LOCAL_PATH.search(str(notebook).replace("\\\\", "\\"))


@each_notebook
def test_links_lead_somewhere_and_names_are_public(path):
    notebook = nbformat.read(path, as_version=4)
    sources = "\n".join(cell.source for cell in notebook.cells)
    for target in re.findall(r"\]\((\S+\.(?:md|ipynb))\)", sources):
        assert (FOLDER / target).is_file()
    (line,) = re.findall(r"^.*import.*ceofdm_sym.*$|^from ceofdm_sym.*$", sources, re.MULTILINE)
    statement = ast.parse(line).body[0]
    assert statement.module == "ceofdm_sym"
    public = {*importlib.import_module("ceofdm_sym").__all__, "fast", "plots"}
    assert {alias.name for alias in statement.names} <= public
    for module, name in re.findall(r"\b(fast|plots)\.(\w+)", sources):
        assert name in importlib.import_module(f"ceofdm_sym.{module}").__all__


@pytest.mark.slow
@each_notebook
def test_runs_from_a_clean_kernel(path, tmp_path, monkeypatch):
    # Build the font cache here, or on a fresh machine the kernel says so on stderr.
    importlib.import_module("matplotlib.font_manager")
    monkeypatch.chdir(tmp_path)
    runner = runpy.run_path(str(FOLDER / "run.py"))
    stored, fresh = nbformat.read(path, as_version=4), runner["execute"](path)
    assert_clean(fresh)
    assert all(cell.execution_count for cell in code_cells(fresh))
    # nbclient answers an Output widget, which `interact` uses, on the socket that it is waiting on,
    # and can then miss the end of the cell. nbconvert has no time limit, so it hangs for good.
    assert "OutputModel" not in str(fresh.metadata.get("widgets"))
    assert [verdicts(cell) for cell in code_cells(fresh, "exercise")] == [["refuted"]] * 3
    # The prose speaks of the stored verdicts.
    runner["store"](fresh, tmp_path / path.name)
    again = nbformat.read(tmp_path / path.name, as_version=4)
    assert [*map(verdicts, code_cells(again))] == [*map(verdicts, code_cells(stored))]
    assert (tmp_path / path.name).stat().st_size < 500_000


@pytest.mark.slow
def test_every_slider_redraws_its_picture():
    from ipywidgets import Image
    from matplotlib import pyplot

    from ceofdm_sym import Waveform, fast, plots

    pyplot.switch_backend("agg")
    cells = [cell for path in PATHS for cell in code_cells(nbformat.read(path, 4), "sliders")]
    assert cells
    pyplot.close("all")
    for cell in cells:
        names = {"plt": pyplot, "fast": fast, "plots": plots, "Waveform": Waveform}
        *setup, last = cell.source.splitlines()
        exec("\n".join(setup), names)
        *sliders, picture = eval(last, names).children
        assert sliders and isinstance(picture, Image)
        for slider in sliders:
            before, slider.value = picture.value, slider.min
            assert bytes(picture.value).startswith(b"\x89PNG") and picture.value != before
        assert not pyplot.get_fignums()
