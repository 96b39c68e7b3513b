import os

import pytest

from ceofdm_sym.atomic import atomic_write, write_text
from ceofdm_sym.errors import InputError


@pytest.mark.parametrize("failure", [KeyboardInterrupt, RuntimeError])
def test_a_failure_leaves_the_earlier_file_whole_and_nothing_else(tmp_path, failure):
    path = tmp_path / "table.csv"
    path.write_text("earlier")
    with pytest.raises(failure), atomic_write(path) as stream:
        stream.write(b"half")
        raise failure
    assert path.read_text() == "earlier"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(os.name == "nt", reason="links and modes are POSIX")
def test_links_and_permissions_survive(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_text("earlier")
    real.chmod(0o640)
    link.symlink_to(real)
    write_text(link, "τ")
    assert link.is_symlink()
    assert real.read_bytes() == "τ".encode()
    assert real.stat().st_mode & 0o777 == 0o640


def test_paths_that_cannot_be_written_are_named(tmp_path):
    with pytest.raises(InputError, match="folder does not exist"):
        write_text(tmp_path / "missing" / "a.csv", "")
    with pytest.raises(InputError, match="it is a folder"):
        write_text(tmp_path, "")
