import json
import os
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

from ceofdm_sym import check_text
from ceofdm_sym.report.mathml import typeset
from ceofdm_sym.report.page import check_page

DERIVATION = r"""
# Heading `<script>alert(1)</script>` & more

```given
x : real
```

<!-- expect: refuted -->
$$ \int_0^x t \, dt = x^2 \tag{7} $$

$$ \int_0^x t \, dt = \frac{x^2}{2} \tag{7-corrected} $$

$$ x < 1 + <img src=x onerror=alert(1)> $$

<!-- unchecked -->
$$ \text{</math><script>alert(1)</script>} \href{https://example.org}{x} $$
"""


class Outline(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), ""
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes.update(attrs)

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def page():
    return check_page(check_text(DERIVATION))


def test_the_page_is_typeset_and_stands_alone(page):
    outline = Outline(page)
    assert {"math", "mfrac", "details"} <= set(outline.tags)
    assert not {"script", "img", "link", "iframe"} & set(outline.tags)
    assert all(value.startswith("#") for key, value in outline.attributes if key in ("href", "src"))


def test_users_text_stays_text(page):
    text = Outline(page).text
    assert "<script>alert(1)</script>" in text
    assert "<img src=x" in text


def test_what_cannot_be_typeset_is_shown_as_typed():
    assert typeset(r"\left( <b>") == r"<code>\left( &lt;b&gt;</code>"


def test_a_long_formula_can_break_and_loses_nothing():
    outline = Outline(typeset("+".join(f"a_{{{k}}}" for k in range(30))))
    assert outline.tags.count("math") > 1
    assert outline.text == "+".join(f"a{k}" for k in range(30))


# Only the copy under test gets a script, to report how the browser laid it out.
PROBE = """<script>
const box = element => element.getBoundingClientRect();
const [printed, corrected] = document.querySelectorAll(".pair > article");
const [above, below] = corrected.querySelector("mfrac").children;
const proof = corrected.querySelector("details"), folded = box(proof).height;
proof.querySelector("summary").click();
document.title = JSON.stringify({
  sideBySide: box(printed).top === box(corrected).top && box(printed).right <= box(corrected).left,
  fractionStacks: box(above).bottom <= box(below).top,
  stepsUnfold: box(proof).height > folded,
  fitsTheWindow: document.documentElement.scrollWidth <= window.innerWidth,
});
</script>"""


@pytest.mark.slow
def test_chromium_lays_the_page_out(page, tmp_path):
    browser = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    if browser is None:
        pytest.skip("Chromium is not installed")
    copy = page.replace("default-src 'none'", "script-src 'unsafe-inline'")
    (tmp_path / "page.html").write_text(copy.replace("</body>", PROBE + "</body>"), "utf-8")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync --dump-dom"
    flags += " --disable-background-networking --disable-component-update --window-size=1200,900"
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags += " --no-sandbox"
    command = [browser, *flags.split(), f"--user-data-dir={tmp_path / 'profile'}"]
    command.append((tmp_path / "page.html").as_uri())
    dom = subprocess.run(command, capture_output=True, timeout=120, check=True).stdout.decode()
    layout = json.loads(dom.partition("<title>")[2].partition("</title>")[0])
    assert layout == dict.fromkeys(
        ["sideBySide", "fractionStacks", "stepsUnfold", "fitsTheWindow"], True
    )
