import io
import json
import subprocess
import sys

import pytest

from ceofdm_sym.cli.main import main

GIVEN = "```given\nx : real\n```\n\n"
TRUE = r"$$ x + x = 2x \tag{true} $$" + "\n\n"
FALSE = r"$$ x + x = 3x \tag{false} $$" + "\n\n"
BROKEN = r"$$ x + = 1 \tag{broken} $$" + "\n\n"
EXPECT = "<!-- expect: refuted -->\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(text, *words):
        (tmp_path / "mine.md").write_text(GIVEN + text, encoding="utf-8")
        status = main(["check", *(words or ["mine.md"])])
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("text", "status"),
    [
        (TRUE, 0),
        (TRUE + FALSE, 1),
        (EXPECT + FALSE, 0),
        (EXPECT + TRUE, 1),
        (r"$$ \frac{x}{x} = 1 $$", 1),
        (TRUE + "<!-- unchecked -->\n" + FALSE, 0),
        ("<!-- unchecked -->\n" + FALSE, 2),
        ("Prose alone.", 2),
        (TRUE + BROKEN, 2),
    ],
)
def test_exit_status(run, text, status):
    assert run(text)[0] == status


def test_a_bad_formula_hides_no_verdict_and_is_reported_once(run):
    _, out, err = run(BROKEN + TRUE)
    assert "proved     true" in out
    assert err.count("ceofdm-sym: error:") == 1
    assert "mine.md" in err


def test_a_missing_file_hides_no_verdict(run):
    status, out, err = run(TRUE, "absent.md", "mine.md", "--json")
    assert status == 2
    assert "absent.md" in err
    assert [claim["verdict"] for claim in json.loads(out)["claims"]] == ["proved"]


def test_a_folder_may_hold_a_readme_and_hidden_files(run, tmp_path):
    (tmp_path / "README.md").write_text("About these files.")
    (tmp_path / ".venv").mkdir()
    (tmp_path / ".venv" / "notes.md").write_text("$$ 1 = 2 $$")
    status, out, _ = run(TRUE, ".", "mine.md")
    assert (status, out.splitlines()[-1]) == (0, "1 proved")
    assert run(TRUE, "README.md")[0] == 2


def test_an_empty_folder_is_no_pass(run, tmp_path):
    (tmp_path / "empty").mkdir()
    status, _, err = run(TRUE, "empty")
    assert status == 2
    assert "no derivation file" in err


def test_verbose_shows_what_was_understood_and_each_step(run):
    text = r"$$ f(t) := t^2 $$" + "\n\n" + r"$$ \int_0^x f(t)\,dt = x^3/3 $$"
    [claim] = json.loads(run(text, "mine.md", "--json")[1])["claims"]
    brief, verbose = run(text)[1], run(text, "mine.md", "-v")[1]
    assert ":=" in verbose and ":=" not in brief
    assert claim["steps"]
    assert all(step["text"] in verbose and step["text"] not in brief for step in claim["steps"])


@pytest.mark.parametrize("is_terminal", [False, True])
def test_users_text_cannot_act_on_the_terminal(run, monkeypatch, tmp_path, is_terminal):
    (tmp_path / "[red]x.md").write_text("<!-- unchecked -->\n$$ \x1b[2J $$\n\n$$ 1 = 1 $$")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: is_terminal)
    out = run("", "[red]x.md", "-v")[1]
    assert "[red]x.md" in out
    assert "\x1b[2J" not in out


def test_a_legacy_code_page_is_no_failure(run, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", stream)
    assert run(r"$$ \pi = 3 $$", "mine.md", "-v")[0] == 1
    assert b"refuted" in stream.buffer.getvalue()


def test_the_page_never_replaces_a_derivation(run, tmp_path):
    assert run(TRUE, "mine.md", "--html", "mine.md")[0] == 2
    assert (tmp_path / "mine.md").read_text() == GIVEN + TRUE


def test_a_page_that_cannot_be_written_is_refused_before_the_work(run):
    status, out, err = run(TRUE, "mine.md", "--html", "absent/page.html")
    assert (status, out) == (2, "")
    assert "absent" in err


def test_the_parent_process_never_loads_sympy(tmp_path):
    (tmp_path / "mine.md").write_text(GIVEN + TRUE + FALSE)
    script = (
        "import sys; from ceofdm_sym.cli.main import main\n"
        "print(main(['check', 'mine.md', '--jobs', '1']), 'sympy' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.stdout.splitlines()[-1] == b"1 False"


def test_a_forgotten_sequence_is_pointed_out(tmp_path, capsys):
    path = tmp_path / "constant.md"
    path.write_text("```given\nc_n : real\n```\n\n$$ \\sum_{n=1}^{3} c_n = 3 c_n $$\n")
    assert main(["check", str(path)]) == 0
    assert "c_n is one constant here" in capsys.readouterr().out


def test_a_claim_that_stands_twice_gets_its_verdict_in_both_places(tmp_path, capsys):
    path = tmp_path / "twice.md"
    a, b, c = (rf"$$ 1 + 1 = 3 \tag{{{tag}}} $$" for tag in "abc")
    path.write_text(f"{a}\n\n<!-- expect: refuted -->\n{b}\n\n{c}\n")
    assert main(["check", str(path), "--json"]) == 1
    claims = json.loads(capsys.readouterr().out)["claims"]
    assert [(c["id"], c["verdict"], c["as_expected"]) for c in claims] == [
        ("a", "refuted", False),
        ("b", "refuted", True),
        ("c", "refuted", False),
    ]


def test_missing_declarations_are_offered_as_one_block(run):
    formulas = r"$$ a + b = b + a $$" + "\n\n" + r"$$ \sum_{k=1}^{3} a = 3 a $$" + "\n\n"
    status, _, err = run(formulas + BROKEN)
    assert status == 2
    assert err.count("ceofdm-sym: error") == 2  # the block, and the formula that is broken
    block = err[err.index("```given") : err.rindex("```") + 3]
    assert run(f"{block}\n\n{formulas}")[0] == 0


def test_a_paper_is_sent_to_review(run, tmp_path):
    (tmp_path / "paper.tex").write_text(r"\begin{equation} E = m c^2 \end{equation}")
    (tmp_path / "mine.qmd").write_text(GIVEN + TRUE)
    status, _, err = run("", "paper.tex")
    assert status == 2 and "ceofdm-sym review" in err and "not declared" not in err
    assert run("", "mine.qmd")[0] == 0
