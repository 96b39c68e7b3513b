import re
from pathlib import Path

import pytest

from ceofdm_sym import check_files

FOLDER = Path(__file__).parents[2] / "lectures"
PATHS = sorted(FOLDER.glob("[0-9]*.md"))


def test_the_readme_lists_the_lectures_in_order():
    listed = re.findall(r"^\d\. .*\]\((\S+)\)", (FOLDER / "README.md").read_text("utf-8"), re.M)
    assert listed == [path.name for path in PATHS] != []


@pytest.mark.slow
@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
def test_every_claim_is_proved_by_steps_that_recheck(path):
    report = check_files(path, timeout=300, recheck=True)
    assert report.passed
    assert {result.verdict for result in report if not result.expect_refuted} == {"proved"}
