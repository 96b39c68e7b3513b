"""A true text is confirmed, a slip in it is suspect, and what is no identity raises no alarm."""

import itertools

import pytest

from ceofdm_sym.api.reviews import review
from ceofdm_sym.checking.documents import read_text
from ceofdm_sym.checking.pool import Stopped
from ceofdm_sym.checking.stages import Allowance
from ceofdm_sym.reviewing import judging

slow = pytest.mark.slow
HOLDS = {"proved", "supported"}


def reviewed(tmp_path, text):
    path = tmp_path / "notes.md"
    path.write_text(text, "utf-8")
    return review(path, timeout=120)


def pair(name, text, right, wrong, marks=()):
    assert text.count(right) == 1
    return pytest.param(text, right, wrong, id=name, marks=marks)


@pytest.mark.parametrize(
    ("text", "right", "wrong"),
    [
        pair("chain", r"$$ S = \sum_{k=1}^{N} k = \frac{N(N+1)}{2} $$", "N+1", "N-1"),
        pair(
            "restated, with a name that is defined after its use",
            "$$ R = c\\tau/2 $$\nwhere $\\tau = 1/B$. This gives\n$$ R = \\frac{c}{2B} $$",
            "{2B}",
            "{4B}",
        ),
        pair(
            "rounded, with units",
            r"$$ \frac{3 \times 10^8}{7\,\text{GHz}} = 4.29\,\text{cm} $$",
            "4.29",
            "4.92",
        ),
        pair(
            "in the middle of a chain",
            r"$$ w \approx \frac{2}{Nd} = \frac{2}{N} \cdot \frac{1}{d} $$",
            "{1}{d}",
            "{d}{1}",
        ),
        pair(
            "a letter that is used again",
            "# One\n$$ g(x) = x^3 $$\n# Two\n"
            "Let\n$$ g(x) = (x + 1)^2 $$\nThen we get\n$$ g(2x) = 4x^2 + 4x + 1 $$",
            "+ 4x +",
            "+ 2x +",
            slow,
        ),
        pair(
            "a bar with limits",
            r"$$ \int_0^T \cos \omega t \, dt = \left[ \frac{\sin \omega t}{\omega} \right]_0^T $$",
            r"{\sin",
            r"{-\sin",
            slow,
        ),
        pair(
            "indices in range",
            r"$$ \sum_{n=0}^{N-1} e^{j 2\pi (k - m) n/N} = N \delta(k - m) $$",
            "{N-1}",
            "{N}",
            slow,
        ),
        pair(
            "either sinc",
            r"$$ \int_{-T/2}^{T/2} e^{-j2\pi ft} dt = T \operatorname{sinc}(fT) $$",
            "(fT)",
            "(2fT)",
            slow,
        ),
        pair(
            "a hidden dependence",
            "With $\\phi = 2\\pi f t$,\n"
            "$$ \\int_0^T \\phi \\, dt = \\frac{T}{2} \\cdot 2\\pi f T = \\pi f T^2 $$",
            "T^2",
            "T^3",
            slow,
        ),
        pair(
            "the usual transform",
            r"Hence $$ \mathcal{F}\{x(t - \tau)\} = X(j\omega) e^{-j\omega\tau} $$",
            r"e^{-j",
            r"e^{j",
            slow,
        ),
        pair(
            "a pair with the unit step",
            r"$$ e^{-at} u(t) \leftrightarrow \frac{1}{a + j2\pi f} $$",
            "a + j",
            "a - j",
            slow,
        ),
        pair(
            "roots of unity",
            "Here $W_N = e^{-j2\\pi/N}$, and thus\n"
            "$$ W_N^{2kn} = W_{N/2}^{kn} = e^{-j 4\\pi kn/N} $$",
            r"4\pi",
            r"2\pi",
            slow,
        ),
        pair(
            "sequences in round brackets",
            "$$ X(k) = \\sum_{n=0}^{N-1} x(n) e^{-j2\\pi kn/N} $$\nIt follows that\n"
            "$$ \\sum_{n=0}^{N-1} |x(n)|^2 = \\frac{1}{N} \\sum_{k=0}^{N-1} |X(k)|^2 $$",
            r"\frac{1}{N}",
            r"\frac{1}{N^2}",
            slow,
        ),
    ],
)
def test_an_identity_and_its_slip(tmp_path, text, right, wrong):
    assert {result.verdict for result in reviewed(tmp_path, text)} in (
        {"proved"},
        {"supported"},
        HOLDS,
    )
    suspects = reviewed(tmp_path, text.replace(right, wrong)).suspects
    assert [result.line for result in suspects] == [text[: text.index(right)].count("\n") + 1]
    assert suspects[0].witness is not None


@pytest.mark.parametrize(
    "text",
    [
        r"$$ P_r = \frac{P_t G^2 \lambda^2}{(4\pi R)^2} $$",
        r"$$ 2 d \sin\theta = m \lambda $$",
        r"The poles solve $$ x^2 + 2 = 3x $$",
        r"$$ h(-t) = h(t) $$",
        r"$$ \int_{-\infty}^{\infty} |s(t)|^2 dt = 1 $$",
        r"$$ y[n] = a y[n-1] + x[n] $$",
        r"$$ \frac{d}{dt}(m v) = m \frac{dv}{dt} $$",
        "$$ w(t) = 1 - t^2 $$\nNow consider\n$$ w(t) = 1 + t^2 $$",
        "$$ y = \\sin x $$\nFor small $x$ this becomes\n$$ y = x $$",
        "$$ N = 4 $$\nThen we get\n$$ N = 8 $$",
        r"$$ \frac{1.77}{N} = \frac{101^\circ}{N} $$",
        r"$$ M = N/2 \quad \text{for even } N \\ M = (N+1)/2 \quad \text{for odd } N $$",
    ],
)
def test_what_is_no_identity_is_unchecked(tmp_path, text):
    found = reviewed(tmp_path, text)
    assert {result.verdict for result in found.results} == {"unchecked"}
    assert all(result.reason for result in found.results)


def test_what_follows_from_a_definition_does_not_prove_it(tmp_path):
    found = reviewed(tmp_path, "$$ y = 2x $$\nso that\n$$ x = y/2 $$")
    assert [(result.line, result.verdict) for result in found.results] == [
        (1, "unchecked"),
        (3, "proved"),
    ]


@pytest.mark.parametrize(("value", "verdicts"), [("(b - a)/2", ["proved"]), ("b - a", [])])
def test_a_solution_is_put_into_its_equation(tmp_path, value, verdicts):
    found = reviewed(tmp_path, f"$$ 2u + a = b $$\nso that\n$$ u = {value} $$")
    assert [result.verdict for result in found if result.line == 3] == verdicts


def test_the_authors_word_beats_a_guess(tmp_path):
    text = r"$$ \sqrt{x^2} = x = \frac{2x}{2} $$"
    guessed, _ = reviewed(tmp_path, text)
    assert guessed.verdict in HOLDS
    assert any("positive" in guess for guess in guessed.assumed)
    told, _ = reviewed(tmp_path, "<!-- given: x : real -->\n" + text)
    assert told.verdict == "refuted"
    assert told.witness is not None


def test_a_failure_with_nothing_guessed_is_refuted(tmp_path):
    text = (
        "<!-- given: a, b : real -->\n<!-- given: c := a + b -->\nSo we get\n$$ c^2 = a^2 + b^2 $$"
    )
    [result] = reviewed(tmp_path, text)
    assert (result.verdict, result.assumed) == ("refuted", ())


def test_comments_give_conditions_and_regions_and_skip(tmp_path):
    text = (
        "<!-- given: |c_k| = 1 -->\n<!-- given: D := [0, 2] -->\n<!-- given: x : purple -->\n\n"
        "$$ \\sum_{k=1}^{N} |c_k|^2 = N $$\n\n$$ \\int_D t \\, dt = 2 $$\n\n"
        "<!-- unchecked -->\n$$ 1 = 2 $$"
    )
    found = reviewed(tmp_path, text)
    assert [result.verdict in HOLDS for result in found.results] == [True, True, False]
    assert found.results[-1].reason == "marked as unchecked"
    assert [problem.split(":")[1] for problem in found.problems] == ["3"]


def test_a_reading_that_runs_out_of_time_might_have_held(tmp_path, monkeypatch):
    run, calls = Allowance.run, itertools.count()

    def slow_at_the_second(self, *work):
        if next(calls) == 1:
            raise Stopped("reached the time limit")
        return run(self, *work)

    monkeypatch.setattr(Allowance, "run", slow_at_the_second)
    # It fails with sin(x)/x, which is tried first.
    text = r"Thus $$ \pi x \operatorname{sinc}(x) = \sin(\pi x) $$"
    assert [result.verdict for result in reviewed(tmp_path, text)] == ["undecided"]


def test_the_draft_holds_the_claims_that_were_checked(tmp_path):
    text = (
        "# A `$$` b\n$$ f(x) = 2x $$\nso that\n$$ f(3) = 6 $$\n"
        "Let\n$$ f(x) = x^2 $$\nso that\n$$ f(a)/a = a $$"
    )
    found = reviewed(tmp_path, text)
    entries = [item.entry for item in read_text(found.draft).items]
    assert [entry.kind for entry in entries] == ["definition", "claim"] * 2
    assert [entry.claim.scope.conditions != () for entry in entries[1::2]] == [False, True]
    assert [result.verdict for result in found] == ["proved", "proved"]
    assert "<!-- guess: f is as on line 6 -->" in found.draft


def test_a_fault_of_ours_spoils_no_other_display(tmp_path, monkeypatch):
    search = judging.unfoldings
    monkeypatch.setattr(
        judging, "unfoldings", lambda q, ledger: search(q, ledger) if q.line > 1 else [][0]
    )
    first, second = reviewed(tmp_path, "$$ 1 + 1 = 2 $$\n\n$$ 2 + 2 = 4 $$")
    assert (first.verdict, second.verdict) == ("undecided", "proved")
    assert first.reason.startswith("internal error")


def test_a_proof_for_sequences_of_a_few_members_is_only_support(tmp_path):
    left, right = r"\sum_{k=-\infty}^{\infty} x[k-1]", r"\sum_{k=-\infty}^{\infty} x[k]"
    [result] = reviewed(tmp_path, f"$$ S = {left} = {right} $$")
    assert (result.verdict, result.reason) == ("supported", "it is proved for a special case")
