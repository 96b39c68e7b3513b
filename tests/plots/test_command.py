"""`ceofdm-sym plot` as a user runs it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from ceofdm_sym.cli.main import main

SMALL = ["--phases", "0.4,1.3,-2.1", "--h", "0.2", "--dpi", "40"]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")]
)
def test_each_format_is_written_the_same_twice(name, start, capsys):
    contents = []
    for _ in range(2):
        assert main(["plot", "lines", *SMALL, "-o", name]) == 0
        contents.append(Path(name).read_bytes())
    assert contents[0].startswith(start)
    assert contents[0] == contents[1]
    assert capsys.readouterr().out == f"Wrote {name}\n" * 2


def test_the_stand_in_code_is_named_in_the_figure_and_on_the_terminal(capsys):
    assert main(["plot", "acf", "--seed", "7", "--T", "1e-3", "-o", "acf.svg"]) == 0
    note = "A random 32-PSK code from seed 7: the paper does not print its own."
    assert note in capsys.readouterr().out
    drawn = Path("acf.svg").read_text(encoding="utf-8")
    assert note in drawn
    assert "$L$ = 24,  $h$ = 0.1856,  $T$ = 1 ms" in drawn


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["overview", "coupling", "maps", "lines", "spectrogram", "spectrum", "af", "acf"]
)
def test_every_figure_at_the_size_of_the_paper(name):
    assert main(["plot", name, "--dpi", "40"]) == 0
    assert Path(f"{name}.png").stat().st_size > 3000


@pytest.mark.slow
def test_workers_and_no_display():
    words = ["plot", "maps", "--steps", "16", "--dpi", "40"]
    environment = {**os.environ, "MPLBACKEND": "TkAgg", "DISPLAY": ""}
    command = [sys.executable, "-m", "ceofdm_sym", *words, "--jobs", "2", "-o", "two.png"]
    subprocess.run(command, env=environment, check=True, timeout=300)
    assert main(words) == 0
    assert Path("two.png").read_bytes() == Path("maps.png").read_bytes()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["-o", "a.jpg"], "must end in .png, .svg or .pdf, not 'a.jpg'"),
        (["-o", "missing/a.png"], "its folder does not exist"),
        (["figure9"], "invalid choice"),
        (["acf", "--xi", "0.5"], "--xi goes with coupling, not acf"),
        (["--jobs", "2"], "--jobs goes with maps"),
        (["coupling", "--xi", "0.5,2"], "below 1, not 2"),
        (["af", "--max-delay", "soon"], "'soon'"),
        (["--dpi", "100000"], "--dpi must be from 30 to 600"),
        (["--phases", "1,2"], "give the modulation index"),
        (["--degrees"], "--degrees goes with --phases"),
        (["--amplitudes", "1,2"], "differ in length"),
        (["maps", "--phases", "1", "--h", "1"], "has only one"),
        (["--T", "0"], "T must be positive"),
        (["--h", "1e5"], "the fast path stops at"),
    ],
)
def test_bad_input_leaves_an_earlier_file_whole(words, message, capsys):
    earlier = Path("overview.png")
    earlier.write_bytes(b"earlier")
    assert main(["plot", *words]) == 2
    assert message in capsys.readouterr().err
    assert list(Path().iterdir()) == [earlier]
    assert earlier.read_bytes() == b"earlier"
