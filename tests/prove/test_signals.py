"""The prover reaches the textbook claims on any waveform, and none of the wrong ones."""

import re
from pathlib import Path

import pytest

from ceofdm_sym.prove import contradictory
from tests.prove.proving import is_proved
from tests.refute.reading import read_claim


def read_rows():
    """(line number, whether it is true, given, formulas), with abbreviations written out."""
    text = (Path(__file__).parent / "signals.txt").read_text("utf-8")
    names = dict(re.findall(r"^([A-Z]+): (.*)$", text, flags=re.MULTILINE))
    for number, line in enumerate(text.splitlines(), 1):
        if line[:1] in ("+", "-"):
            row = re.sub(r"<([A-Z]+)>", lambda found: names[found[1]], line[1:])
            yield number, line[0] == "+", *row.replace("∫", r"\int_{-\infty}^{\infty}").split("@")


def rows(true):
    chosen = [row for row in read_rows() if row[1] == true]
    return [pytest.param(*row[2:], id=f"line {row[0]}") for row in chosen]


@pytest.mark.slow
@pytest.mark.parametrize(("given", "formulas"), rows(True))
def test_true_claim_is_proved(given, formulas):
    assert is_proved(given, formulas)


@pytest.mark.slow
@pytest.mark.parametrize(("given", "formulas"), rows(False))
def test_wrong_claim_is_not_proved(given, formulas, monkeypatch):
    # The reader refuses a derivative under a tie; the prover must be sound without that.
    monkeypatch.setattr("ceofdm_sym.notation.meaning.ties.conflict", lambda *_: None)
    assert not is_proved(given, formulas)


ENERGY = r"\int_{-\infty}^{\infty} |s(t)|^2 dt"


@pytest.mark.parametrize(
    ("impossible", "possible"),
    [
        (f"s(t) : complex signal; {ENERGY} = -1", f"s(t) : complex signal; {ENERGY} = 0"),
        (
            r"s(t) : complex signal; |s(t)| = 1 \forall t",
            r"s(t) : complex function; |s(t)| = 1 \forall t",
        ),
        (
            rf"s(t) : real signal; s(t+1) = s(t) \forall t; {ENERGY} = 1",
            rf"s(t) : real signal; s(t+1) = s(t) \forall t; {ENERGY} = 0",
        ),
        (
            r"s(t) : real function; s(-t) = -s(t) \forall t; s(0) = 1",
            r"s(t) : real function; s(-t) = s(t) \forall t; s(0) = 1",
        ),
    ],
)
def test_conditions_that_no_function_meets_are_found(impossible, possible):
    assert contradictory(read_claim(impossible, "s(0) = s(0)")[1])
    assert not contradictory(read_claim(possible, "s(0) = s(0)")[1])
