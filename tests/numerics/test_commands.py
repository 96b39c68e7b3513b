import argparse
import json
import multiprocessing
import shlex
import time

import pytest

from ceofdm_sym import Waveform, gbf
from ceofdm_sym.cli.main import main
from ceofdm_sym.cli.progress import progress_bar, worker_pool

PULSE = "--phases -0.7,1.1,pi/3 --h 0.2 --T 2"
WAVEFORM = Waveform(["-0.7", "1.1", "pi/3"], h="0.2", T=2)


@pytest.fixture
def run(capsys):
    def run(line, status=0):
        assert main(shlex.split(line)) == status
        streams = capsys.readouterr()
        return streams.err if status else streams.out

    return run


def test_one_value_stands_alone(run):
    assert run("gbf -3 --z -3/4,2 --gamma -j") == f"{gbf(-3, ['-3/4', 2], ['-j'])}\n"
    assert (
        run(f"value af --tau -1/3 --nu -1e-1 {PULSE}") == f"{WAVEFORM.ambiguity('-1/3', '-0.1')}\n"
    )
    assert run(f"value signal --t -1 {PULSE}") == f"{WAVEFORM.signal(-1)}\n"
    assert run(f"value spectrum --f -pi {PULSE}") == f"{WAVEFORM.spectrum('-pi')}\n"


def test_many_values_get_columns(run):
    assert run("gbf -1..1 --z 2 --digits 4") == "m   value\n-1  -0.5767\n0   0.2239\n1   0.5767\n"
    lines = run(f"value acf --tau 0..2:3 {PULSE} --digits 6").splitlines()
    assert lines == ["tau  value", "0    1", f"1    {WAVEFORM.acf(1, digits=6)}", "2    0"]


def test_json_records_the_request_and_covers_the_truth(run, mp):
    record = json.loads(run("gbf --m 2 --z 3 --digits 30 --json"))
    (entry,) = record.pop("values")
    assert record == {
        "format": 1,
        "quantity": "gbf",
        "z": ["3"],
        "gamma": [],
        "digits": 30,
        "engine": "arb",
        "method": "series",
    }
    assert (entry["m"], entry["im"], entry["certified"]) == (2, "0", True)
    assert abs(mp.mpf(entry["re"]) - mp.besselj(2, 3)) <= mp.mpf(entry["radius"]) < 1e-30

    record = json.loads(run(f"value af --tau 0.1,0.2 --nu 1,2 {PULSE} --json --engine mpmath"))
    assert Waveform.from_dict(record["waveform"]) == WAVEFORM
    assert [(x["tau"], x["nu"], x["certified"]) for x in record["values"]] == [
        (tau, nu, False) for tau in ("0.1", "0.2") for nu in "12"
    ]


def test_mainlobe_and_sidelobes(run):
    mainlobe = dict(line.split() for line in run(f"value mainlobe {PULSE} --xi 0.1").splitlines())
    assert mainlobe["rho"] == str(WAVEFORM.mainlobe().rho)
    assert mainlobe["area"] == str(WAVEFORM.mainlobe().ellipse("0.1").area)
    assert f"pslr_db     {WAVEFORM.sidelobes().pslr_db}\n" in run(f"value sidelobes {PULSE}")
    assert "none: |R| falls" in run("value sidelobes --phases 0 --h 0.01")
    record = json.loads(run("value sidelobes --phases 0 --h 0.01 --json"))
    assert {entry["re"] for entry in record["values"]} == {None}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--codes 3,-1 --order 8 --tbp 20", Waveform.psk([3, -1], 8, tbp=20)),
        (
            "--phases 90,-30 --degrees --amplitudes 1,2 --h 1",
            Waveform(["pi/2", "-pi/6"], [1, 2], 1),
        ),
        ("--phases 'atan2(1,2), 3' --h -1", Waveform(["atan2(1,2)", 3], h=-1)),
        ("--symbols 1+3j,-1-j --h 1", Waveform.from_symbols([1 + 3j, -1 - 1j], h=1)),
        ("--random 5 --order 4 --seed 7 --h 1", Waveform.random_psk(5, 4, seed=7, h=1)),
        ("--codes-file list.txt --order 8 --h 1", Waveform.psk([3, 5], 8, h=1)),
        ("--phases-file list.txt --h 1", Waveform([3, 5], h=1)),
    ],
    ids=range(7),
)
def test_waveform_options(run, options, expected, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list.txt").write_text("3\n5\n")
    record = json.loads(run(f"value mainlobe {options} --json"))
    assert Waveform.from_dict(record["waveform"]) == expected


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("value acf --tau 0 --phases 1 --h 1 --T -1", "T must be positive"),
        ("value acf --tau 0 --h 1", "give a waveform"),
        ("value acf --tau 0 --phases '' --h 1", "--phases is empty"),
        ("value acf --tau 0 --phases 1,,2 --h 1", "empty entry"),
        ("value acf --tau 0 --phases 1,2 --amplitudes 1 --h 1", "differ in length"),
        ("value acf --tau nan --phases 1 --h 1", "not finite"),
        ("value acf --tau 0 --phases 1", "--h"),
        ("value acf --tau 0 --codes 1 --h 1", "--order"),
        ("value acf --tau 0 --codes 1 --order 4 --degrees --h 1", "--degrees does not go"),
        (f"value af --tau 0 {PULSE}", "needs --nu"),
        (f"value acf --tau 0 --nu 1 {PULSE}", "--nu does not go"),
        (f"value mainlobe --engine mpmath {PULSE}", "arb engine only"),
        (f"value acf --tau 0 {PULSE} --jobs 0", "--jobs"),
        (f"value af --tau 0..1:1000000 --nu 0..1:1000000 {PULSE}", "1,000,000,000,000 points"),
        (f"table af --tau 0..1:1000000 --nu 0,1..2:1000000 {PULSE}", "1,000,001,000,000 points"),
        ("gbf 0..3000000,-3000000..-1 --z 1", "6,000,001 points"),
        ("gbf 1 --z 1 --digits -x", "value: '-x'"),
        ("gbf 1 --z 1,2 --gamma 0", "gamma is 0"),
        ("gbf 1.5 --z 1", "must be an integer"),
        ("gbf 1", "give the arguments"),
        ("gbf 1 --z 1 --digits 1000000", "digits must be"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(run, line, cause):
    message = run(line, status=2)
    assert cause in message
    assert message.count("\n") == 1


def test_subparsers_take_the_keywords_of_later_pythons(run, monkeypatch):
    """From 3.14 on, `add_parser` hands `color=` to the parser's class."""
    init, add = argparse.ArgumentParser.__init__, argparse._SubParsersAction.add_parser
    monkeypatch.setattr(
        argparse.ArgumentParser, "__init__", lambda *a, later=None, **k: init(*a, **k)
    )
    monkeypatch.setattr(
        argparse._SubParsersAction, "add_parser", lambda *a, **k: add(*a, later=True, **k)
    )
    assert run("gbf -1 --z 2 --digits 4") == "-0.5767\n"


def test_jobs_give_the_same_output(run):
    line = f"value af --tau -1..1:4 --nu 0,1 {PULSE}"
    assert run(f"{line} --jobs 2") == run(line)


def test_an_interrupt_ends_busy_workers():
    before = set(multiprocessing.active_children())
    with pytest.raises(KeyboardInterrupt), worker_pool(2) as pool:
        pool.submit(time.sleep, 3600)
        raise KeyboardInterrupt
    assert set(multiprocessing.active_children()) == before


@pytest.mark.filterwarnings("error::pytest.PytestUnhandledThreadExceptionWarning")
def test_a_worker_may_die_while_jobs_are_being_cancelled():
    with pytest.raises(KeyboardInterrupt), worker_pool(2) as pool:
        for future in [pool.submit(time.sleep, 3600) for _ in range(50)]:
            future.cancel()
        raise KeyboardInterrupt


def test_the_bar_is_drawn_only_on_a_terminal(capsys, monkeypatch):
    def draw():
        with progress_bar("[bold]work") as progress:
            progress(1, 2)
        return capsys.readouterr()

    assert draw() == ("", "")
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    streams = draw()
    assert "[bold]work" in streams.err and "50%" in streams.err and not streams.out
