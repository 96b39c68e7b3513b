"""Finding every display, and giving each statement its id, its line and its conditions."""

import pickle
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from ceofdm_sym.formula.latex import plain
from ceofdm_sym.notation import read_file, read_text
from tests.notation.reading import display, entries, error, table

DERIVATIONS = Path(__file__).parents[2] / "derivations"


def summary(text):
    def one(entry):
        if entry.error:
            return entry.error.message
        conditions = "".join(f" | {plain(condition)}" for condition in entry.scope.conditions)
        return (
            f"({entry.id}) " * bool(entry.id) + plain(entry.claim or entry.definition) + conditions
        )

    return " ¶ ".join(map(one, entries(text)))


@pytest.mark.parametrize(
    "text",
    [
        "$$x > y$$",
        "Then $$x > y$$ follows, for $x$ costs $5.",
        "Prose\n$$\nx\n> y\n$$\nprose",
        "$$\n\nx > y\n\n$$",
        "- item\n\n  1. $$\n     x > y\n     $$",
        "> quote\n> $$\n> x\n> > y\n> $$",
        "- > $$ x\n  > > y $$",
        "    $$ x > y $$",
        "| a | $$x > y$$ |",
        "# Title $$x > y$$",
        "<details>\n$$ x > y $$\n</details>",
        "```math\nx > y\n```",
        "> ~~~ math\n> $$ x > y $$\n> ~~~",
        r"See \[1\]. \[ x > y \]",
        "\\\\[\nx > y\n\\\\]",
        "\\begin{equation*}\nx > y % so\n\\end{equation*}",
        "$$\\begin{equation}\\begin{split} x &> y \\\\ \\end{split}\\end{equation}$$",
        r"\begin{IEEEeqnarray}{rCl} x &>& y. \IEEEnonumber \end{IEEEeqnarray}",
        "`$$ 1 = 2 $$` <!-- $$ 1 = 2 $$ --> \\$$\n```latex\n$$ 1 = 2 $$\n```\n$$ x > y $$",
        "$\\newcommand{\\X}{x}$\n\n\\newcommand{\\Y}{y}\n$$ \\X > \\Y $$",
    ],
)
def test_a_display_is_found(text):
    assert summary(text) == "x > y"


def test_a_line_of_a_display_is_not_markdown():
    assert summary("\\[\nx\n=\ny\n- t\n\\]") == "x = y - t"


@pytest.mark.parametrize(
    ("source", "meaning"),
    table(r"""
x = y \le t \ne f, \tag{1} ⟺ (1) x = y ≤ t ≠ f
x = y \label{eq:a} ⟺ (eq:a) x = y
x = y \label{eq:a} \tag*{\text{b-1}} ⟺ (b-1) x = y
x \overset{(a)}{=} y ⟺ x = y
\begin{aligned} x &= y \\ &\quad - t \\ &= f \end{aligned} \tag{1} ⟺ (1) x = y - t = f
\begin{aligned} x &= y \\ -t &= f \end{aligned} ⟺ x = y ¶ -t = f
\begin{aligned} x &= y \\ t &= f \end{aligned} \tag{1} ⟺ (1) x = y and t = f
\begin{aligned} x ={}& y \times \\ & \times t \end{aligned} ⟺ x = y t
\begin{align} x &= y \\ t &= f \tag{1} \end{align} ⟺ x = y ¶ (1) t = f
\begin{align} x &= y \tag{1} \\ &= t \\ &= f \tag{2} \\ \end{align} ⟺ (1) x = y ¶ (2) y = t = f
\begin{align} x &= y \nonumber \\ &+ t \tag{1} \end{align} ⟺ (1) x = y + t
\begin{align} g &:= y \tag{1} \\ &= t \tag{2} \end{align} ⟺ (1) g := y ¶ (2) y = t
\begin{align} 2x &= y & 2t &= f \end{align} ⟺ 2 x = y ¶ 2 t = f
\begin{align} x &= y && \text{(by parts)} \\ &= t && \text{since so} \end{align} ⟺ x = y = t
\begin{gather} x = q \tag{1} \\ t = f \tag{2} \end{gather} ⟺ q is not declared ¶ (2) t = f
\begin{multline} x = \left[ y + \right. \\ \left. t \right] \\ f \end{multline} ⟺ x = (y + t) f
g := 1,~ h := 2 \qquad k := 3 ⟺ g := 1 ¶ h := 2 ¶ k := 3
w(x) = 1 \quad\text{and}\quad y > 0 ⟺ w(x) = 1 ¶ y > 0
w(x) = 1, \quad w(y) > 0 ⟺ w(x) = 1 ¶ w(y) > 0
x = 0, \quad m \ne n \tag{1} ⟺ (1) x = 0 | m ≠ n
2x = 0, \quad m = n ⟺ 2 x = 0 | m = n
x = y \qquad (3) ⟺ x = y
x = y, \quad \text{(2.1)} ⟺ x = y
x = \quad (3) ⟺ x = 3
x \stackrel{?}{=} y ⟺ x = y
x = 0, \quad \sin\theta \ne 0 ⟺ x = 0 | sin(θ) ≠ 0
x = 0, \quad \Re z > 0 ⟺ x = 0 | Re(z) > 0
e^{\pm x} = y \mp t \tag{1} ⟺ (1) e^x = y - t and e^(-x) = y + t
x = 0 \quad (m \ne n). ⟺ x = 0 | m ≠ n
x = 0 \text{ for } m > 0 \text{ and } n \text{ odd} ⟺ x = 0 | m > 0 | n is odd
x = 0, \quad m > 0 \text{ and } n > 0 ⟺ x = 0 | m > 0 | n > 0
x = 0, \qquad m = 1, \dots, N ⟺ x = 0 | 1 ≤ m | m ≤ N
x = 0, \quad m, n > 0 ⟺ x = 0 | m > 0 | n > 0
x = 0 \quad \forall x, y ⟺ x = 0
\sin x \le x, \quad x \ge 0 ⟺ sin(x) ≤ x | x ≥ 0
x = 0 \text{ if } m > 0 \\ y = 0 \tag{1} ⟺ (1a) x = 0 | m > 0 ¶ (1b) y = 0
"""),
)
def test_statements(source, meaning):
    assert summary(f"$$ {source} $$") == meaning


@pytest.mark.parametrize(
    ("printed", "value", "last_place"),
    [
        ("0.2670", "0.267", "0.0001"),
        ("-15", "-15", "1"),
        (r"1.2\times 10^{-3}", "0.0012", "0.0001"),
        (r"1.25 \cdot 10^4", "12500", "100"),
        (r"81.1\%", "0.811", "0.001"),
        (r"-3.9\ \mathrm{dB}", "-3.9", "0.1"),
    ],
)
def test_a_printed_decimal(printed, value, last_place):
    (link,) = display(rf"\ln T \approx {printed}").claim.links
    number = link.right.operand.value * -1 if value[0] == "-" else link.right.value
    assert (link.relation, number, link.last_place) == ("~", Fraction(value), Fraction(last_place))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("$$ x = y", "never closed"),
        ("\\[ x = y\n", "never closed"),
        ("\\begin{align} x = y\n", "never closed"),
        ("```python\n$$ x = y $$", "never closed"),
        ("<!-- note\n$$ x = y $$", "never closed"),
        ("```givens\nx > 0\n```", "unknown kind of block"),
        ("```given x > 0\n```", "text follows"),
        ("<!-- expect: refute -->\n$$ x = y $$", "unknown marker"),
        ("<!-- uncheked -->\n$$ x = y $$", "unknown marker"),
        ("<!-- unchecked -->\n# Next\n$$ x = y $$", "no display follows"),
        ("$$ x = y $$\n<!-- expect: refuted -->", "no display follows"),
        ("<!-- expect: refuted -->\n$$ g := y $$", "cannot be refuted"),
        (r"$$ x = y \tag{1} $$ $$ y = x \tag{1} $$", "is taken"),
        (r"$$ x = y \tag{1} \tag{2} $$", "second tag"),
        ("$$ x = 0,5 = y $$", "decimal comma"),
        ("```given\nx > 0,5\n```", "decimal comma"),
        ("$$ N != 1 $$", "factorial"),
        (r"$$ x = y, \quad y = x $$", "condition or a second claim"),
        (r"$$ x = y, \quad m \ne n \\ = t $$", "which statement"),
        (r"$$ x = y \text{ by } + 1 $$", "not declared"),
        ("```given\n0 < m < L\n```\n$$ \\sum_m c_m = 0 $$", "range of m"),
        ("$$ x + y $$", "no relation"),
        (r"$$ x \approx y $$", "printed decimal"),
        (r"$$ 0.5 \approx -3 \text{ dB} $$", "only a label"),
        (r"$$ x \approx 50% $$", "comment"),
        (r"$$ x = y \\ - t = f $$", "start a statement"),
        (r"$$ x = y \\ m \ne n $$", "condition or a second claim"),
        (r"$$ x = y, \quad \cos x > 0 $$", "condition or a second claim"),
        (r"$$ x = y \qquad (3a) $$", "number of the equation"),
        (r"$$ x^2 \ge 0, \quad x y \ge 0 $$", "condition or a second claim"),
        (r"$$ x = y \quad \text{by luck} = 0 $$", "not declared"),
    ],
)
def test_nothing_is_dropped_in_silence(text, message):
    assert message in error(text).message


def test_an_unclosed_display_does_not_hide_the_next():
    found = entries("$$ x = y \\tag{a}\n\nProse.\n\n$$ y = x \\tag{b} $$")
    assert [(entry.kind, entry.id) for entry in found] == [("error", "a"), ("claim", "b")]


def test_markers_headings_and_lines():
    document = read_text(
        "# Title\n<!-- Expect:refuted -->\nSo\n$$\n1 = 2\n$$\n\nPart\n---\n"
        "<!-- unchecked: a sketch -->\n$$ \\anything \\tag{7} $$\n<!-- a note -->\n$$ 1 = 1 $$",
        "test.md",
    )
    assert document.title == "Title"
    assert [(e.kind, e.id, e.line, e.heading, e.expect_refuted) for e in document.entries] == [
        ("claim", None, 4, "Title", True),
        ("unchecked", "7", 11, "Part", False),
        ("claim", None, 13, "Part", False),
    ]
    assert document.entries[0].source == "1 = 2"


def test_an_error_points_at_the_place_and_gives_the_mend():
    (entry,) = read_text("Prose\n> $$ 1 =\n>   2\\tau $$\n", "mine.md").entries
    assert str(pickle.loads(pickle.dumps(entry.error))) == (
        "mine.md:3:6: \\tau is not declared\n"
        "    >   2\\tau $$\n"
        "         ^\n"
        "  hint: add `\\tau : real` (or another domain) to a ```given block"
    )


def test_an_error_names_a_look_alike():
    assert error(r"$$ \vartheta = 0 $$").hint.endswith(r"\theta?")


def test_an_error_cannot_act_on_a_terminal():
    assert "\x1b" not in str(error("$$ \x1b[2J = 0 $$"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding):
    text = "# Café\n```given\nx : real\n```\n$$\n2 × x² = 0\n$$\n"
    path = tmp_path / "saved.md"
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert read_file(path) == read_text(text, "clean.md")


@pytest.mark.parametrize("path", sorted(DERIVATIONS.glob("[0-9]*.md")), ids=lambda path: path.name)
def test_the_derivations_read(path):
    assert [str(entry.error) for entry in read_file(path).entries if entry.error] == []


def test_reading_loads_no_sympy():
    code = (
        "import sys; from ceofdm_sym.notation import read_text; read_text('$$ 1 = 1 $$', '');"
        "sys.exit('sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_afresh_forgets_names_and_conditions_but_not_commands():
    before = "```given\nx : real\nx > 0\n```\n$$ \\def\\two{2} a := x $$\n\n<!-- afresh -->\n\n"
    after = "```given\nx : complex\n```\n$$ x = \\two $$\n\n$$ a = 1 $$"
    _, claim, error = read_text(before + after, "test.md").entries
    assert (claim.scope.conditions, claim.scope.find("x").kind) == ((), "complex")
    assert error.error.message == "a is not declared"
