"""Run the examples of the README and the docs, page by page, each page in an empty folder."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

from ceofdm_sym import check_text

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
GUIDES = [ROOT / "notebooks" / "README.md", *sorted((ROOT / "lectures").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def examples(page):
    tokens = MarkdownIt().parse(page.read_text("utf-8"))
    kinds = ("python", "pycon", "console", "markdown")
    return [
        (t.info.split(), t.content)
        for t in tokens
        if t.type == "fence" and t.info.startswith(kinds)
    ]


def run_console(block):
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
        program, *words = shlex.split(command)
        assert program == "ceofdm-sym"
        done = subprocess.run(
            [sys.executable, "-X", "utf8", "-m", "ceofdm_sym", *words],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        assert doctest.OutputChecker().check_output(expected, done.stdout, FLAGS), done.stdout


def marked(page):
    is_long = re.search(r"\$ ceofdm-sym (verify|plot|compare)", page.read_text("utf-8"))
    return pytest.param(page, id=page.name, marks=[pytest.mark.slow] * bool(is_long))


@pytest.mark.parametrize("page", [marked(page) for page in PAGES if examples(page)])
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    names = {}
    for (kind, *file), text in examples(page):
        if kind == "python":
            exec(compile(text, page.name, "exec"), names)
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page.name, None, None)
            assert doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed == 0
            names = test.globs
        elif kind == "console":
            run_console(text)
        elif file:
            Path(file[0]).write_text(text, "utf-8")
        else:
            assert check_text(text).passed


@pytest.mark.parametrize("page", [*PAGES, *GUIDES], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    inline = (
        child for t in MarkdownIt().parse(page.read_text("utf-8")) for child in t.children or ()
    )
    targets = [t.attrs.get("href") or t.attrs.get("src") for t in inline if t.attrs]
    local = [target.partition("#")[0] for target in targets if "://" not in target]
    assert [target for target in local if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
