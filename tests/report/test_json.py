"""Whatever reads the stored sample of format 1 must be able to read today's output."""

import json
from pathlib import Path

from ceofdm_sym.cli.main import main

SAMPLES = Path(__file__).parent / "samples"
STABLE = ("id", "verdict", "file", "line", "expect_refuted", "as_expected", "failing_link")


def shape(value, path=""):
    """Each path through the data, with the type of what is there."""
    found = {(path, type(value).__name__)}
    if isinstance(value, dict):
        found = found.union(*(shape(item, f"{path}/{key}") for key, item in value.items()))
    if isinstance(value, list):
        found = found.union(*(shape(item, f"{path}/*") for item in value))
    return found


def test_format_1_is_kept(monkeypatch, capsys):
    monkeypatch.chdir(SAMPLES)
    assert main(["check", "derivation.md", "--json"]) == 2
    today = json.loads(capsys.readouterr().out)
    stored = json.loads((SAMPLES / "format-1.json").read_text())
    assert shape(stored) <= shape(today)
    for key in ("format", "passed", "counts"):
        assert today[key] == stored[key]
    for old, new in zip(stored["claims"], today["claims"], strict=True):
        assert [new[key] for key in STABLE] == [old[key] for key in STABLE]
