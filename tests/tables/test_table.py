"""Tables hold right values, say how they were made, and are held to all their digits."""

import csv
import json
import math
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
from scipy.io import loadmat

from ceofdm_sym import InputError, PrecisionError, Value, Waveform, compare, write_table
from ceofdm_sym.cli.main import main
from ceofdm_sym.tables.doubles import correctly_rounded
from tests.grading import user_code as user
from tests.grading.user_code import OPTIONS, WAVEFORM

FORMATS = ["csv", "json", "npz", "mat"]
STORED = sorted(Path(__file__).with_name("format-1").iterdir())
POINTS = {
    "gbf": {"m": [-3, 0, 200]},
    "signal": {"t": ["-1", "1/3", "1.5"]},
    "spectrum": {"f": ["-pi", "0.5"]},
    "acf": {"tau": ["0", "-1/3", "2"]},
    "af": {"tau": ["0", "2/7"], "nu": ["-0.5", "1/3"]},
}


def csv_rows(text):
    return list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))


def numbers(path):
    """The values of a table, read without the package."""
    if path.suffix in (".npz", ".mat"):
        return (np.load if path.suffix == ".npz" else loadmat)(path)["value"].ravel()
    text = path.read_text()
    rows = csv_rows(text) if path.suffix == ".csv" else json.loads(text)["rows"]
    return np.array([complex(float(row["re"]), float(row["im"])) for row in rows])


@pytest.mark.parametrize("form", FORMATS)
def test_values_and_their_order(tmp_path, form):
    path, taus, nus = tmp_path / f"af.{form}", [-0.5, 0.25, 1], [-1.5, 0.75]
    write_table(path, "af", WAVEFORM, tau=taus, nu=nus)
    assert numbers(path) == pytest.approx(user.grid(user.af, taus, nus).ravel(), abs=1e-13)
    with ThreadPoolExecutor(2) as pool:
        write_table(path, "af", WAVEFORM, tau=taus[:2], nu=nus, paired=True, executor=pool)
    assert numbers(path) == pytest.approx(list(map(user.af, taus, nus)), abs=1e-13)


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("quantity", POINTS)
def test_a_table_checks_itself_and_can_be_made_again(tmp_path, quantity, form):
    waveform = Waveform.from_symbols(["1+2j", "-1"], tbp=9, T=2)
    first, second = tmp_path / f"first.{form}", tmp_path / f"second.{form}"
    write_table(first, quantity, waveform, **POINTS[quantity])
    assert compare(first).digits >= (29 if form in ("csv", "json") else 15)
    assert compare(first)
    assert main(["table", "--like", str(first), "-o", str(second)]) == 0
    assert first.read_bytes() == second.read_bytes()


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
def test_stored_tables_of_format_1_still_pass(path):
    assert compare(path)


def test_the_radius_holds_the_true_value(capsys):
    assert main(["table", "gbf", "--z", "5/2", "--m", "-1..2,500", "--digits", "40"]) == 0
    rows = csv_rows(capsys.readouterr().out)
    assert [row["m"] for row in rows] == ["-1", "0", "1", "2", "500"]
    with mpmath.workdps(70):
        for row in rows:
            true = mpmath.besselj(int(row["m"]), 2.5)
            assert abs(mpmath.mpf(row["re"]) - true) <= mpmath.mpf(row["radius"]) < abs(true) / 1e38


def test_doubles_are_the_nearest_down_to_the_subnormals(tmp_path):
    orders = [0, 7, *range(168, 180)]
    write_table(tmp_path / "j.npz", "gbf", z=[2], m=orders)
    with mpmath.workdps(60):
        true = [float(Fraction(str(mpmath.besselj(m, 2)))) for m in orders]
    assert 0 < true[7] < 2e-308
    assert numbers(tmp_path / "j.npz").tolist() == true


def test_each_part_is_rounded_by_itself(tmp_path):
    # s(0) = exp(2 pi j h), whose imaginary part is far below the radius of a first try.
    write_table(tmp_path / "s.mat", "signal", Waveform([0], h="1e-40"), t=[0])
    with mpmath.workdps(40):
        assert numbers(tmp_path / "s.mat")[0] == complex(1, float(2 * mpmath.pi / 10**40))


def near_midpoint(offset):
    def compute(points, digits):
        with mpmath.workdps(2000):
            mid = 1 + mpmath.ldexp(1, -53) + mpmath.mpf(offset)
            return [Value(mid, mpmath.mpf(10) ** -digits, True, digits)]

    return compute


def test_precision_rises_until_the_rounding_is_settled():
    assert correctly_rounded(near_midpoint("1e-100"), [()]) == [math.nextafter(1, 2)]
    assert correctly_rounded(near_midpoint("-1e-100"), [()]) == [1]
    with pytest.raises(PrecisionError):
        correctly_rounded(near_midpoint("0"), [()])


def test_one_wrong_digit_fails_a_table_of_ours(tmp_path):
    path = tmp_path / "r.json"
    write_table(path, "acf", WAVEFORM, tau=["0.3", "0.5"], digits=400)
    table = json.loads(path.read_text())
    row = table["rows"][1]
    row["re"] = row["re"][:-3] + str((int(row["re"][-3]) + 5) % 10) + row["re"][-2:]
    row["radius"] = "1"  # a wider radius is no excuse
    path.write_text(json.dumps(table))
    result = compare(path)
    assert (result.passed, result.where, result.causes) == (False, {"tau": "0.5"}, ())
    assert 395 <= result.digits <= 398
    assert compare(path, tol=1e-300)


def test_one_wrong_bit_fails_a_table_of_ours(tmp_path):
    path = tmp_path / "r.npz"
    write_table(path, "acf", WAVEFORM, tau=["0.3", "0.5"])
    arrays = dict(np.load(path))
    arrays["value"].imag[0] = np.nextafter(arrays["value"].imag[0], 1)
    np.savez(path, **arrays)
    assert not compare(path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format: 1", "format: 2", "format 2.*upgrade"),
        ("# h: 0.3\n", "", "lacks 'h'"),
        ("# T: 2", "# T: -2", "damaged"),
        (",1/3", ",1/4", "line .*axis beside it"),
    ],
)
def test_damaged_and_newer_tables_are_refused(tmp_path, old, new, message):
    path = tmp_path / "r.csv"
    write_table(path, "acf", WAVEFORM, tau=["1/3"])
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        compare(path)


def test_a_newer_table_is_refused_whatever_its_layout(tmp_path):
    path = tmp_path / "r.csv"
    path.write_text("# kind: ceofdm-sym table\n# format: 2\nsomething new\n")
    with pytest.raises(InputError, match="upgrade"):
        compare(path)


@pytest.mark.parametrize("form", FORMATS)
def test_an_interrupt_leaves_the_earlier_table(tmp_path, form):
    def interrupt(done, total):
        raise KeyboardInterrupt

    path = tmp_path / f"r.{form}"
    path.write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        write_table(path, "acf", WAVEFORM, tau=["0.3"], progress=interrupt)
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [(path.name, "earlier")]


def test_ranges_are_exact_and_points_can_come_from_a_file(tmp_path, capsys):
    assert main(["table", "acf", *OPTIONS, "--tau", "-1..0:4,pi"]) == 0
    exact = [row["tau_exact"] for row in csv_rows(capsys.readouterr().out)]
    assert exact == ["-1", "-2/3", "-1/3", "0", "pi"]
    (tmp_path / "points.csv").write_text("nu;tau\n0,5;1\n2;-0,25\n")
    assert main(["table", *OPTIONS, "--like", str(tmp_path / "points.csv")]) == 0
    pairs = [(row["tau"], row["nu"]) for row in csv_rows(capsys.readouterr().out)]
    assert pairs == [("1", "0.5"), ("-0.25", "2")]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("af --tau 0", "points of nu"),
        ("acf --tau 0 --nu 1", "not over nu"),
        ("acf --tau 0:0.1:1", "FIRST..LAST:COUNT"),
        ("acf --tau 0..1:1", "at least 2"),
        ("acf --tau 0..1:99999999999", "limit"),
        ("af --tau 0..1:3000 --nu 0..1:3000", "limit"),
        ("af --tau 0,1 --nu 1 --paired", "differ in length"),
        ("gbf --m 1/2", "integer"),
        ("gbf --m 1 --z 2", "not both"),
        ("acf --tau 0 -o a.xlsx", ".csv"),
        ("acf --tau 0 -o a.mat --digits 50", "correctly rounded"),
        ("acf --tau 0 -o missing/a.csv", "folder"),
        ("--tau 0", "name the quantity"),
    ],
)
def test_bad_requests(tmp_path, monkeypatch, capsys, words, message):
    monkeypatch.chdir(tmp_path)
    assert main(["table", *words.split(), *OPTIONS]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_worker_processes_give_the_same_table(capsys):
    words = ["table", "af", *OPTIONS, "--tau", "0.1..1:20", "--nu", "-3..3:20", "--paired"]
    assert main(words) == 0
    alone = capsys.readouterr().out
    assert main([*words, "--jobs", "2"]) == 0
    assert capsys.readouterr().out == alone


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("paired", [False, True])
def test_a_table_with_repeated_points_is_made_again_in_its_shape(tmp_path, form, paired):
    first, second = tmp_path / f"first.{form}", tmp_path / f"second.{form}"
    write_table(first, "af", WAVEFORM, tau=[1, 1], nu=[1, 2], paired=paired)
    assert main(["table", "--like", str(first), "-o", str(second)]) == 0
    assert first.read_bytes() == second.read_bytes()


def test_lines_that_like_passes_over_are_noted(tmp_path, capsys):
    (tmp_path / "points.csv").write_text("tau\n#0.25\n0.5\n")
    assert main(["table", "--like", str(tmp_path / "points.csv"), *OPTIONS]) == 0
    assert "line 2" in capsys.readouterr().err
