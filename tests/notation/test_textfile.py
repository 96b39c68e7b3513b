import pytest

from ceofdm_sym import InputError
from ceofdm_sym.textfile import decode, read_text_file

TEXT = "µ = 2 × 3\nsecond line\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(encoding, newline):
    assert decode(TEXT.replace("\n", newline).encode(encoding), "a.txt") == TEXT


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"PK\3\4\0\0\0\0abc", "not a text file"), (TEXT.encode("utf-16")[:-1], "damaged")],
)
def test_what_is_not_text(data, message):
    with pytest.raises(InputError, match=message):
        decode(data, "a.txt")


def test_what_cannot_be_read(tmp_path):
    (tmp_path / "long.txt").write_text("12345")
    assert read_text_file(tmp_path / "long.txt", max_bytes=5) == "12345"
    for name, message in [("long.txt", "larger than"), ("", "folder"), ("none", "no such file")]:
        with pytest.raises(InputError, match=message):
            read_text_file(tmp_path / name, max_bytes=4)


def test_a_stray_byte_does_not_spoil_the_rest():
    assert decode(TEXT.encode() + b"\xe9", "a.txt") == TEXT + "\ufffd"
