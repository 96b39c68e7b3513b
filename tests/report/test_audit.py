import json
from contextlib import nullcontext
from pathlib import Path

import pytest

from ceofdm_sym.checking.series import SeriesCheck
from ceofdm_sym.cli import verify
from ceofdm_sym.cli.errata import errata_page
from ceofdm_sym.cli.main import main

SMALL_AUDIT = r"""
```given
T : positive
```

$$ 4\pi^2 \int_{-T/2}^{T/2} \frac{t^2}{T} \, dt = \frac{\pi^2 T^2}{3} \tag{23} $$

## A half is missing

<!-- expect: refuted -->
$$ \int_0^T t \, dt = T^2 \tag{45} $$

$$ \int_0^T t \, dt = \frac{T^2}{2} \tag{45-corrected} $$

## A figure that cannot be had

<!-- unchecked -->
$$ \rho = 0.08 $$
"""


@pytest.fixture
def audit(tmp_path, monkeypatch, capsys):
    """`verify` on a small audit, with a series check that is given."""

    def run(text, shared_digits=55):
        (tmp_path / "audit.md").write_text(text)
        series = [SeriesCheck("s(t)", "19", "L = 1", "t = 0", 50, shared_digits)]
        monkeypatch.setattr(verify, "bundled_derivations", lambda: tmp_path)
        given = nullcontext(lambda: series)
        monkeypatch.setattr("ceofdm_sym.checking.series.checking_series", lambda *_: given)
        return main(["verify"]), capsys.readouterr().out

    return run


def test_the_report_shows_errata_and_what_was_not_checked(audit):
    status, out = audit(SMALL_AUDIT)
    assert status == 0
    assert "proved     (23)" in out
    assert "(45)  A half is missing (corrected form proved)" in out
    assert "true with a factor 1/2" in out
    assert "unchecked  A figure that cannot be had" in out
    assert out.endswith("2 proved, 1 refuted (as expected), 1 unchecked\n")
    assert "headline results hold" not in out  # Most of them are not in this file.


def test_a_changed_coefficient_changes_the_report(audit):
    status, out = audit(SMALL_AUDIT.replace("{3}", "{6}"))
    assert status == 1
    assert "refuted    (23)" in out
    assert "true with a factor 2" in out


def test_an_erratum_that_turns_out_true_is_not_listed_as_one(audit):
    status, out = audit(SMALL_AUDIT.replace(r"= T^2 \tag", r"= T^2/2 \tag"))
    assert status == 1
    assert "A half is missing" not in out
    assert "marked as refuted" in out


def test_a_series_that_disagrees_fails_the_audit(audit):
    status, out = audit(SMALL_AUDIT, shared_digits=8)
    assert status == 1
    assert "only 8 digits of 50 agree" in out


@pytest.mark.slow
def test_the_bundled_audit_passes_a_recheck_and_its_slips_are_found_unaided(capsys, tmp_path):
    assert main(["verify", "--recheck", "--json", "--html", str(tmp_path / "audit.html")]) == 0
    data = json.loads(capsys.readouterr().out)
    repairs = {claim["id"]: claim["repair"] for claim in data["claims"]}
    assert "a factor 1/T" in repairs["10b"]["text"]
    assert "no minus sign" in repairs["31"]["text"]
    assert "sign of the exponent" in repairs["37"]["text"]
    assert "a factor 1/2" in repairs["45"]["text"]
    assert min(check["shared_digits"] for check in data["series"]) >= 50
    page = (tmp_path / "audit.html").read_text("utf-8")
    assert "headline results hold" in page and "since the tones are orthogonal" in page
    steps = [s for claim in data["claims"] for s in claim["steps"] if s["rule"] != "case"]
    assert all(step["latex"] for step in steps)
    unlisted = sum(link["unlisted_steps"] for claim in data["claims"] for link in claim["links"])
    assert sum(step["checked"] for step in steps) >= 0.9 * (len(steps) + unlisted) > 0


@pytest.mark.slow
def test_the_errata_page_is_current():
    stored = Path(__file__).parents[2] / "docs" / "errata.md"
    advice = "run: python -m ceofdm_sym.cli.errata docs/errata.md"
    assert stored.read_text("utf-8") == errata_page(), advice
