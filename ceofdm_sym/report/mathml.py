"""LaTeX as MathML that is safe to put in a page, and that breaks into lines."""

import html
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from ceofdm_sym.printable import printable

# Only what lays mathematics out: no link, style or event can come through a name.
_ATTRIBUTES = frozenset(
    {"accent", "accentunder", "columnalign", "displaystyle", "fence", "form", "linethickness"}
    | {"lspace", "mathvariant", "maxsize", "minsize", "rspace", "stretchy", "width"}
)
_INFIX = frozenset("=≠<≤>≥≈+−")
_CHUNK_CHARACTERS = 12


def typeset(latex: str) -> str:
    """Browsers never break one <math> element, so a long formula is set as a row of several."""
    try:
        root = convert_to_element(printable(" ".join(latex.split())), display="block")
    except Exception:  # The converter has no error class of its own.
        return f"<code>{html.escape(printable(latex))}</code>"
    while len(root) == 1 and root[0].tag == "mrow":
        root = root[0]
    rows = ("".join(map(_serialized, chunk)) for chunk in _chunks(list(root)))
    return "<wbr>".join(f'<math displaystyle="true"><mrow>{row}</mrow></math>' for row in rows)


def _text(element: Element) -> str:
    # The converter leaves character references in the text, to be passed on unescaped.
    return html.unescape("".join(element.itertext()))


def _chunks(parts: list[Element]) -> Iterator[list[Element]]:
    chunk: list[Element] = []
    for part in parts:
        is_long = sum(len(_text(each)) for each in chunk) >= _CHUNK_CHARACTERS
        is_infix = part.tag == "mo" and _text(part) in _INFIX
        if is_long and chunk[-1].tag != "mo" and is_infix:
            part.set("form", "infix")
            yield chunk
            chunk = []
        elif is_long and part.tag != "mo" and chunk[-1].tag not in ("mi", "mo", "mn"):
            yield chunk
            chunk = []
        chunk.append(part)
    yield chunk


def _serialized(element: Element) -> str:
    kept = ((key, value) for key, value in element.items() if key in _ATTRIBUTES)
    attributes = "".join(f' {key}="{html.escape(value)}"' for key, value in kept)
    inner = "".join(map(_serialized, element)) if len(element) else html.escape(_text(element))
    return f"<{element.tag}{attributes}>{inner}</{element.tag}>"
