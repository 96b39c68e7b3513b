import json

import pytest

from ceofdm_sym import InputError
from ceofdm_sym.notation.finding.papers import find


@pytest.fixture
def write(tmp_path):
    def write(name, text, encoding="utf-8"):
        path = tmp_path / "paper" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode(encoding))
        return path

    return write


def of_kind(passages, *kinds):
    return [(p.line, "".join(p.text.split())) for p in passages if p.kind in kinds]


def displays(path, **options):
    return [text for _, text in of_kind(find(path, **options), "display")]


@pytest.mark.parametrize(
    ("tex", "expected"),
    [
        ("% $$a$$\n$$b % c\n=1\\%$$", [r"b=1\%"]),
        (r"\if 0 $$a$$ \fi $$b$$", ["b"]),
        ("\\if0\n\\[a\\] \\else \\[b\\] \\fi", ["b"]),
        (r"\iffalse \ifx ab $$a \iff b$$ \else $$c$$ \fi \fi $$d$$", ["d"]),
        (r"\iftrue $$a$$ \else $$b$$ \fi", ["a"]),
        (r"\newif\iflong \iflong $$a$$ \fi \longtrue \iflong $$b$$ \else $$c$$ \fi", ["b"]),
        (r"\def\v{2} \ifnum\v>1 $$a$$ \fi \ifnum\v=20 $$b$$ \fi", ["a"]),
        (r"\def\v{1} \if\v1 $$a$$ \fi \if0\v $$b$$ \fi \if 00 $$c$$ \fi", ["a", "c"]),
        (r"\ifpdf $$a$$ \else $$b$$ \fi", ["a", "b"]),
        (r"\begin{verbatim}$$a$$\end{verbatim} \verb|$$| \url{a%b} $$b$$", ["b"]),
        (r"\begin{comment}$$a$$\end{comment}\excludecomment{X}\begin{X}$$b$$\end{X}", []),
        (r"\begin{tikzpicture} \draw ($(a)$) \[a\]; \end{tikzpicture} \[b\]", ["b"]),
        (
            r"\newcommand\pair{\mbox{\begin{picture}(1,1)\put(0,0){}\end{picture}}} $$a\pair b$$",
            [r"a\pairb"],
        ),
        (r"\begin{document}$$a$$\end{document}$$b$$", ["a"]),
        (r"one\\[2pt] two \$ $a$$b$ \[c\]", ["c"]),
        (r"\[a \text{ if $b$}\] $$c \text{$d$$e$}$$", [r"a\text{if$b$}", r"c\text{$d$$e$}"]),
        ("\\newcommand{\\f}[2][n]{\n #1^{#2}\n}\n$$\\f2 = \\f[m]{ab}$$", ["n^{2}=m^{ab}"]),
        (
            r"\def\be{\begin{equation}}\def\ee{\end{equation}}\be a\ee",
            [r"\begin{equation}a\end{equation}"],
        ),
        (r"\def\ba#1\ea{\[#1\]} \ba a=b \ea", ["a=b"]),
        (r"\newenvironment{eq}{\[}{\]} \begin{eq}a\end{eq}", ["a"]),
        (r"\let\old\phi \renewcommand\phi{\old_0} $$\phi$$", [r"\phi_0"]),
        (r"\def\a{1}\providecommand\a{2} $$\a$$", ["1"]),
        (r"\def\a{1}\begin{document}{\renewcommand\a{2} $$\a$$} $$\a$$", ["2", "1"]),
        (r"\newcommand\make[1]{\def#1##1{##1+1}} \make\a $$\a x$$", ["x+1"]),
        (r"\DeclareMathOperator*{\sinc}{sinc} $$\sinc x$$", [r"\operatorname{sinc}x"]),
        (
            r"\DeclarePairedDelimiter\abs\lvert\rvert $$\abs*{x}\abs[\big]y$$",
            [r"\left\lvertx\right\rvert\left\lverty\right\rvert"],
        ),
        (r"\DeclarePairedDelimiterX\ip[2]<>{#1,#2} $$\ip ab$$", [r"\left<a,b\right>"]),
        (
            r"\NewDocumentCommand\f{som}{\IfBooleanT#1-#3\IfValueTF{#2}{_#2}{'}} $$\f*[k]x \f y$$",
            ["-x_ky'"],
        ),
        (r"\def\m{\ifmmode a\else b\fi} $$\m$$", ["a"]),
        (r"\usepackage{amsmath,physics} $$\abs{x}$$", [r"\left|x\right|"]),
        (r"\begin{align}a\\[2pt]b\end{align}", [r"\begin{align}a\\b\end{align}"]),
        (r"\begin{align}a\intertext{so $x$}b\end{align}", [r"\begin{align}a\\b\end{align}"]),
    ],
)
def test_tex_is_read_as_tex_reads_it(write, tex, expected):
    found = find(write("a.tex", tex))
    assert [text for _, text in of_kind(found, "display")] == expected
    assert [p.fault for p in found if p.fault] == []


def test_a_command_does_not_run_into_the_next_letter(write):
    [found] = find(write("a.tex", r"\def\f#1{\pi#1}$$\f x$$"))
    assert found.text == r"\pi x"


def test_lines_are_those_of_the_document(write):
    write("parts/one.tex", "\n\\[ \\two \\]\n\\endinput\n\\[ z \\]")
    tex = "\\def\\two{a\n+b}\n\\section{A}\n\\[ \\two % c\n% d\n= 2 \\]\n\\input{parts/one} $x$"
    found = [p for p in find(write("a.tex", tex)) if p.kind != "prose"]
    assert [(p.kind, p.file[-7:], p.line) for p in found] == [
        ("heading", "r/a.tex", 3),
        ("display", "r/a.tex", 4),
        ("display", "one.tex", 2),
        ("inline", "r/a.tex", 7),
    ]
    assert [row.strip() for row in found[1].text.split("\n")] == ["a +b", "", "= 2"]
    assert found[1].source == "\\[ \\two % c\n% d\n= 2 \\]"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_encodings_and_line_ends_make_no_difference(write, encoding, end):
    tex = "Über % x\n\n\\[ a\n= b \\]\n"
    assert find(write("a.tex", tex.replace("\n", end), encoding)) == find(write("a.tex", tex))


@pytest.mark.parametrize(
    ("tex", "fault"),
    [
        (r"\def\a{\a} $$\a$$", "never ends"),
        (r"\def\a{\b\b}\def\b{x\a} \a \a $$\a$$", "never ends"),
        (r"\def\a#1{\a{#1#1}} $$\a x$$", "never ends"),
        ("\\[ a \n\n text", "never closed"),
        ("\\begin{align} a \n\n text", "never closed"),
        (r"$$ \ifpdf a \else b \fi $$", "only TeX can tell"),
        (r"\def\a#1{#1} $$ {\a} $$", "lacks an argument"),
    ],
)
def test_a_bad_display_spoils_no_other(write, tex, fault):
    bad, good = (p for p in find(write("a.tex", tex + r" \[b\]")) if p.kind == "display")
    assert fault in bad.fault
    assert (good.text, good.fault) == ("b", "")


def test_a_stray_dollar_or_brace_ends_with_its_paragraph(write):
    assert displays(write("a.tex", "5$ each\n\n$ {a \n\n\\[b\\]")) == ["b"]


def test_a_cycle_of_inputs_is_refused(write):
    write("b.tex", r"\input a")
    with pytest.raises(InputError, match=r"b\.tex:1: 'a' includes itself"):
        find(write("a.tex", r"\include{b}"))


def test_inputs_that_multiply_are_refused(write):
    for level in range(20):
        write(f"{level}.tex", rf"\input{{{level + 1}}}" * 2)
    with pytest.raises(InputError, match="pass the limit"):
        find(write("a.tex", r"\input{0}"))


@pytest.mark.parametrize("name", ["../other", "link", "{outside}"])
def test_a_file_outside_the_folder_is_refused(write, name):
    outside = write("../other.tex", "$$a$$").resolve()
    path = write("a.tex", rf"\input{{{name.format(outside=outside)}}}")
    path.with_name("link.tex").symlink_to(outside)
    with pytest.raises(InputError, match="outside the document's folder"):
        find(path)


def test_a_missing_file_is_reported_and_the_rest_is_read(write):
    problem, display = find(write("a.tex", r"\input{gone}\[a\]"))
    assert (problem.kind, display.text) == ("problem", "a") and "'gone'" in problem.fault


def test_the_preamble_gives_commands_but_no_displays(write):
    write("../own.sty", r"\def\b{2}")
    main = write(
        "../main.tex", "\\usepackage{own}\\def\\a{1}$$c$$\n\\begin{document}\\input{paper/a}"
    )
    assert displays(write("a.tex", r"\input{../main}$$\a\b$$"), preamble=main) == ["12"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "a.tex",
            "\\def\\w{\\omega}\n%% given: \\w : real\n% unchecked: a model\n$$a$$ % unchecked by",
        ),
        ("a.md", "$\\def\\w{\\omega}$\n<!-- given: \\w : real -->\n<!-- unchecked -->\n$$a$$"),
        ("a.rst", ":math:`\\def\\w{\\omega}`\n.. given: \\w : real\n.. unchecked\n.. math:: a"),
    ],
)
def test_comments_for_us_are_kept(write, name, text):
    found = [p for p in find(write(name, text)) if p.kind != "prose"]
    assert [p.kind for p in found] == ["given", "unchecked", "display"]
    assert of_kind(found, "given", "display") == [(2, r"\omega:real"), (4, "a")]


MARKDOWN = r"""---
title: $$no$$
---
# Title

\newcommand{\f}[1]{
  #1^2}

It costs $5 or $6, `$x$` is code, and $\f{y}$, \(z\) and $`w`$ are not.

```{python}
"$$no$$ $no$"
```

$$ \f{a} $$ {#eq-a}

<!-- $$no$$ -->

````{note}
```{math}
:label: b
b
```
````
"""


def test_markdown_in_its_dialects(write):
    found = find(write("a.qmd", MARKDOWN))
    assert of_kind(found, "heading", "inline", "display") == [
        *((4, "Title"), (9, "y^2"), (9, "z"), (9, "w"), (15, "a^2"), (21, "b"))
    ]


def test_a_notebook_counts_all_cells_and_shares_its_commands(write):
    cells = [
        {"cell_type": "markdown", "source": r"$$\newcommand{\a}{1}$$"},
        {"cell_type": "code", "source": ["'$$no$$'"]},
        {"cell_type": "markdown", "source": ["text\r\n", r"$$\a$$"]},
        {"cell_type": "code", "source": ["%%latex\n", r"\[b=c\]"]},
    ]
    found = find(write("a.ipynb", json.dumps({"cells": cells})))
    assert [(p.cell, p.line, p.text) for p in found if p.kind == "display"] == [
        *((3, 2, "1"), (4, 2, "b=c"))
    ]


RST = r"""Title
=====

With :math:`x` and not ``:math:`no```::

   .. math:: no

.. note::

   .. math:: a
      :label: one

   Text.

.. code-block:: rst

   .. math:: no

..
   .. math:: no

.. math::
   :nowrap:

   b

   \begin{align} c \\

   d \end{align}

End.
"""


def test_restructured_text(write):
    assert of_kind(find(write("a.rst", RST)), "heading", "inline", "display") == [
        *((1, "Title"), (4, "x"), (10, "a"), (25, "b"), (27, r"\begin{align}c\\d\end{align}"))
    ]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.pdf", "%PDF", "the formats are"),
        ("a.ipynb", "{", "not a Jupyter notebook"),
        ("a.ipynb", '{"cells": [1]}', "not a Jupyter notebook"),
        ("a.tex", "\0\1\0\0", "not a text file"),
    ],
)
def test_what_cannot_be_opened_says_why(write, name, text, cause):
    with pytest.raises(InputError, match=cause):
        find(write(name, text))
