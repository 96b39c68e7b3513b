import io
from decimal import Decimal

import numpy as np
import pytest

from ceofdm_sym.cli.main import main
from ceofdm_sym.errors import InputError
from ceofdm_sym.tables.number_list import read_number_list


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "list.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_number_list(path, **options)

    return read


@pytest.mark.parametrize(
    "content",
    [
        "0.7,-1.1,2",
        "0.7 -1.1 2\n",
        "0,7;-1,1;2;",
        "0,7\t-1,1\t2",
        "0,7 -1,1 2",
        "0.7\n\n-1.1\n2\n",
        "0.7,\n-1.1,\n2,\n",
        "0,7\r\n-1,1\r\n2\r\n".encode("utf-16"),
        '"0,7"\n"-1,1"\n2',
        "\ufeff0.7\n−1.1\n2",
        "Run 3 of 2024\n\nPhase (rad)\n0.7\n-1.1\n2",
        "φ\n0.7 # first\n-1.1\n2 rad",
        "Phases\nrad\n0.7\n-1.1\n2",
        "phases,0.7,-1.1,2",
        "phi1,phi2,phi3\n0.7,-1.1,2",
        "tone;phase\n1;0,7\n2;-1,1\n3;2",
        "tone,phase\n-,rad\n1,0.7\n2,-1.1\n3,2",
        "tone,phase,remark\n1,0.7,\n2,-1.1,new\n3,2,",
        "Run A, phases\n0.7\n-1.1\n2",
        ",0\n0,0.7\n1,-1.1\n2,2",
        "0,1,2\n0.7,-1.1,2",
        ",0,1,2\n0,0.7,-1.1,2",
        "phases = [0.7, -1.1, 2];",
        "phases = [0.7; -1.1; 2];",
        "[\n 0.7,\n -1.1,\n 2\n]",
        '{"h": 0.3, "phases": [0.7, -1.1, 2]}',
    ],
)
def test_a_row_or_a_column(read, content):
    assert read(content) == ["0.7", "-1.1", "2"]


def test_formulas_stay_exact(read):
    assert read("pi/3\n-2 * pi / 3\n3/4\n") == ["pi/3", "-2 * pi / 3", "3/4"]
    assert read("pi, sqrt(2)") == ["pi", "sqrt(2)"]


def test_a_stored_float_means_its_binary_value(read):
    stream = io.BytesIO()
    np.save(stream, [[0.7], [2.0]])
    assert read(stream.getvalue()) == [str(Decimal(0.7)), "2"]  # noqa: RUF032


def test_codes_have_no_decimal_commas(read):
    assert read("3,17", kind="codes") == ["3", "17"]
    assert read("l,code\n1,3\n2,17", kind="codes") == ["3", "17"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0,7", "line 1.*decimal comma, or two"),
        ("1,3\n2,17\n3,8", "line 1.*decimal comma, or two"),
        ("0.1,0.2\n0.3,0.4", "line 1: 2 cells"),
        ("0,7\n1.125", "line 2.*decimals or thousands"),
        ("0.7,,2", "line 1: a cell is empty"),
        (",0.7,2", "line 1: a cell is empty"),
        ('phase\n""\n2', "line 2: a cell is empty"),
        ("tone,phase\n1,\n2,\n3,\n", "column 'phase' is empty"),
        ("tone;phase\n1;\n2;\n3;\n", "column 'phase' is empty"),
        ("a\tphase\n1\t\n2\t\n3\t\n", "column 'phase' is empty"),
        ("tone phase\n1\n2\n3\n", "column 'phase' is empty"),
        ("tone,phase\n1\n2\n3\n", "column 'phase' is empty"),
        ("tone\n1\n2\n3\n", "only numbers the tones; the phases are missing"),
        (",phase\n0,\n1,\n", "column 'phase' is empty"),
        ("tone,phase\n1,0.7\n2,\n3,2.3\n", "line 3: a cell is empty"),
        ("tone\tphase\n1\t\n2\t0.7\n", "line 2: a cell is empty"),
        (",0\n0,0.7\n1,\n2,2", "line 3: a cell is empty"),
        ("-\n0.7", "line 1"),
        ("tone,phase\n-,deg\n1,90\n2,45.5", "--degrees"),
        ("#DIV/0!\n1.1", "line 1"),
        ("about 0.7\n1.1", "line 1"),
        ("phase\nabout 2\n1.1", "line 2"),
        ("O.7\n1.1", "line 1"),
        ("NaN\n1.1", "line 1.*finite"),
        ("#N/A\n1.1", "line 1"),
        ("0.7\noops\n1.1", "line 2"),
        ("0.7\n1/2/2024", "line 2"),
        ("0.7\n1+2i", "line 2.*real"),
        ("phase (deg)\n90", "--degrees"),
        ("90°\n45°", "line 1.*--degrees"),
        ("phases\n", "holds no phases"),
    ],
)
def test_unclear_lists_are_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_degrees_on_request(tmp_path, capsys):
    path = tmp_path / "phases.csv"
    path.write_text("Phase (°)\n90\n-22,5\n", encoding="utf-8")
    assert main(["table", "acf", "--tau=0", "--h=1", "--phases-file", str(path), "--degrees"]) == 0
    assert "# phases: pi/2 -pi/8\n" in capsys.readouterr().out


@pytest.mark.parametrize(
    "first",
    ["O", "l", "pie", "pii/3", "math.pi", "sqr(2)", "3 abc", "03-Jan", "Jan-03", "TRUE", "Phase 1"],
)
def test_a_mistyped_first_entry_is_no_title(read, first):
    with pytest.raises(InputError, match="line 1"):
        read(f"{first}\n0.5\n1.5")


def test_a_formula_in_the_first_line_is_an_entry(read):
    assert read("atan(1)\n2") == ["atan(1)", "2"]


@pytest.mark.parametrize("title", ["Codes of run 3", "32-PSK", "2024 trials\ncode", "#3", "x"])
def test_a_title_is_noted_and_adds_no_entry(read, caplog, title):
    assert read(f"{title}\n17\n8", kind="codes") == ["17", "8"]
    assert [("line 1: skipped" in note) for note in caplog.messages] == [True]


def test_a_plain_header_needs_no_note_but_that_of_pandas_may(read, caplog):
    read("Phase (rad)\n0.7\n1.1")
    assert not caplog.messages
    assert read("0\n0.7\n1.1") == ["0", "0.7", "1.1"]
    assert "pandas" in caplog.text


@pytest.mark.parametrize("content", ["3,17,", "0,7, -1,1, 2,3"])
def test_commas_that_may_be_decimal_are_refused_in_a_row(read, content):
    with pytest.raises(InputError, match=r"line 1.*write decimal points"):
        read(content)


def test_a_row_of_codes_may_end_in_a_comma(read):
    assert read("3,17,", kind="codes") == ["3", "17"]


def test_the_command_says_what_it_read(tmp_path, capsys):
    path = tmp_path / "codes.csv"
    path.write_text("0\n3\n17\n8\n")
    assert main(["table", "acf", "--tau=0", "--h=1", "--order=32", "--codes-file", str(path)]) == 0
    assert f"read 4 codes from {path}: 0, 3, 17, 8\n" in capsys.readouterr().err
