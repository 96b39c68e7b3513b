import pytest
from IPython.core.error import UsageError
from IPython.core.interactiveshell import InteractiveShell
from markdown_it import MarkdownIt
from traitlets.config import Config

from ceofdm_sym.report.markdown import escape, verbatim

CELL = r"""
```given
x : real
```

$$ \int_0^x 2t \, dt = x^2 \tag{right} $$

$$ x + x = 3x \tag{wrong} $$
"""


@pytest.fixture(scope="module")
def shell(tmp_path_factory):
    config = Config(HistoryManager={"enabled": False})
    shell = InteractiveShell(config=config, ipython_dir=str(tmp_path_factory.mktemp("ipython")))
    shell.run_line_magic("load_ext", "ceofdm_sym")
    return shell


def test_the_magic_shows_typeset_steps_and_the_witness(shell):
    report = shell.run_cell_magic("check", "answer --timeout 90", CELL)
    assert shell.user_ns["answer"] is report
    shown = shell.display_formatter.format(report)[0]
    assert "1 proved, 1 refuted" in shown["text/plain"]
    assert r"$$ \int" in shown["text/markdown"]
    assert "<details>" in shown["text/markdown"]
    assert f"${report['wrong'].witness.latex}$" in shown["text/markdown"]


@pytest.mark.parametrize("line", ["--speed 3", "2fast", "--timeout -1"])
def test_a_bad_line_is_a_usage_error(shell, line):
    with pytest.raises(UsageError):
        shell.run_cell_magic("check", line, CELL)


@pytest.mark.parametrize("write", [escape, verbatim])
def test_users_text_stays_text(write):
    page = MarkdownIt().render(write("<b>x</b> *y* [z](w)\n```\n<i>"))
    assert "&lt;b&gt;x&lt;/b&gt; *y* [z](w)" in page
    assert "<i>" not in page
