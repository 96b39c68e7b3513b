import json
from pathlib import Path

import pytest

from ceofdm_sym import InputError, check_files
from ceofdm_sym.api.reviews import review
from ceofdm_sym.cli.main import main

SAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "pulses.tex"


def run(*words):
    return main(["review", *map(str, words), "--jobs", "1", "--timeout", "120"])


@pytest.mark.slow
def test_the_sample_paper_and_its_draft(tmp_path, capsys):
    draft, page = tmp_path / "draft.md", tmp_path / "page.html"
    assert run(SAMPLE, "--draft", draft, "--html", page) == 1
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].startswith(f"{SAMPLE}:25: suspect: ")
    assert lines[-1] == "5 displays: 2 proved, 1 suspect, 2 unchecked"
    assert [r.verdict for r in check_files(draft)] == ["proved", "proved", "refuted", "proved"]
    assert page.read_text("utf-8").count("<article") == 5


def test_json_of_a_notebook(tmp_path, capsys):
    cells = [("code", "x = 1"), ("markdown", "Sums\n\n$$ 1 + 1\n= 3 $$\n\n$$ \\mathbf{a} = 0 $$")]
    book = tmp_path / "book.ipynb"
    book.write_text(
        json.dumps({"cells": [{"cell_type": k, "source": s} for k, s in cells]}), "utf-8"
    )
    assert run(book, "--json") == 1
    data = json.loads(capsys.readouterr().out)
    [claim], [passed_over] = data["claims"], data["unchecked"]
    assert (claim["verdict"], claim["cell"], claim["line"], claim["assumed"]) == (
        "refuted",
        2,
        4,
        [],
    )
    assert (passed_over["line"], passed_over["reason"]) == (6, "vectors or matrices")


def test_a_stray_bracket_is_pointed_at_and_fails_nothing(tmp_path, capsys):
    paper, page = tmp_path / "paper.tex", tmp_path / "page.html"
    paper.write_text("\\section{<b>}\n\\[ \\cos(\\left(x\\right) = \\text{<i>} \\]", "utf-8")
    assert run(paper, "--html", page) == 0
    assert f"{paper}:2: warning: a stray bracket" in capsys.readouterr().out
    assert "<b>" not in page.read_text("utf-8")
    assert "<i>" not in page.read_text("utf-8")


@pytest.mark.parametrize(
    "words",
    [
        ["missing.tex"],
        ["empty.md"],
        ["notes.md", "--draft", "notes.md"],
        ["notes.md", "--draft", "empty.md"],
        ["notes.md", "--html", "empty.md"],
    ],
)
def test_bad_input_loses_nothing(tmp_path, monkeypatch, capsys, words):
    monkeypatch.chdir(tmp_path)
    files = {"empty.md": "Only $x$ inline.", "notes.md": "$$ y = x $$"}
    for name, text in files.items():
        Path(name).write_text(text, "utf-8")
    assert run(*words) == 2
    assert words[-1] in capsys.readouterr().err
    assert {path.name: path.read_text("utf-8") for path in tmp_path.iterdir()} == files


def test_the_path_must_be_one():
    with pytest.raises(InputError, match="path"):
        review(3)
