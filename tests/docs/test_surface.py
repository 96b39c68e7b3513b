"""The public surface is what the docs say."""

import doctest
import importlib
import subprocess
import sys
from pathlib import Path

import pytest

import ceofdm_sym
from ceofdm_sym.prove.catalogue import LEMMAS, RULES

DOCS = Path(__file__).parents[2] / "docs"
PUBLIC = [f"ceofdm_sym{suffix}" for suffix in ("", ".fast", ".plots", ".testing")]


@pytest.mark.parametrize("name", PUBLIC)
def test_public_names_are_documented(name):
    module, page = importlib.import_module(name), (DOCS / "api.md").read_text("utf-8")
    assert [
        n for n in module.__all__ if f"`{n}" not in page or not getattr(module, n).__doc__
    ] == []


@pytest.mark.parametrize("name", ceofdm_sym.__all__)
def test_docstring_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    subject = getattr(ceofdm_sym, name)
    names = vars(sys.modules[subject.__module__]) | {
        n: getattr(ceofdm_sym, n) for n in dir(ceofdm_sym)
    }
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for test in doctest.DocTestFinder().find(subject, name, globs=names):
        runner.run(test)
    assert runner.failures == 0


def test_every_rule_and_lemma_is_documented():
    page = (DOCS / "proofs.md").read_text("utf-8")
    assert [rule for rule in RULES if f"`{rule}`" not in page] == []
    assert [lemma.name for lemma in LEMMAS.values() if f"| {lemma.name} |" not in page] == []


def test_help_and_numerics_load_neither_sympy_nor_matplotlib():
    program = (
        "import sys, contextlib, ceofdm_sym; from ceofdm_sym.cli.main import main\n"
        "with contextlib.suppress(SystemExit): main(['--help'])\n"
        "ceofdm_sym.gbf(1, ['1/2', 2])\n"
        "sys.exit('sympy' in sys.modules or 'matplotlib' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True).returncode == 0
