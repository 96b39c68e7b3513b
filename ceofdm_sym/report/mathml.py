"""LaTeX as MathML that is safe to put in a page, and that breaks into lines."""

import html
from collections.abc import Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from ceofdm_sym.printable import printable

# Only what lays mathematics out: no link, style or event can come through a name.
_ATTRIBUTES = frozenset(
    {"accent", "accentunder", "columnalign", "displaystyle", "fence", "form", "linethickness"}
    | {"lspace", "mathvariant", "maxsize", "minsize", "rspace", "stretchy", "width"}
)
_INFIX = frozenset("=≠<≤>≥≈+−")
_PRIMES = frozenset("′″‴")
_CHUNK_CHARACTERS = 12


@lru_cache(maxsize=4096)
def typeset(latex: str, *, inline: bool = False) -> str:
    """Browsers never break one <math> element, so a long formula is set as a row of several."""
    try:
        root = convert_to_element(printable(" ".join(latex.split())), display="block")
    except Exception:  # The converter has no error class of its own.
        return f"<code>{html.escape(printable(latex))}</code>"
    for element in list(root.iter()):
        _respace(element)
    while len(root) == 1 and root[0].tag == "mrow":
        root = root[0]
    if inline:
        return f"<math><mrow>{''.join(map(_serialized, root))}</mrow></math>"
    rows = ("".join(map(_serialized, chunk)) for chunk in _chunks(list(root)))
    return "<wbr>".join(f'<math displaystyle="true"><mrow>{row}</mrow></math>' for row in rows)


def _text(element: Element) -> str:
    # The converter leaves character references in the text, to be passed on unescaped.
    return html.unescape("".join(element.itertext()))


def _respace(parent: Element) -> None:
    """Space signs and function names as TeX does, where the converter's output would not."""
    if parent.tag == "msup" and _text(parent[1]) in _PRIMES:
        parent.tag = "mrow"  # A prime is raised already.
    if parent.tag != "mrow":
        return
    parts: list[Element] = []
    for part in parent:
        text, before = _text(part), _text(parts[-1]) if parts else ""
        name = _text(part[0]) if part.tag == "msup" else text
        if before == ":" and text == "=":
            parts.pop()
            part.text = ":="
        elif text == ":":
            part.tag = "mo"
        elif text == "−" and (before in _INFIX or before in ("(", ",", ":=")):
            part.set("form", "prefix")
        elif part.tag in ("mi", "mo", "msup") and len(name) > 1 and name.isalpha():
            part.attrib.update({"lspace": "0", "rspace": "0"} if part.tag == "mo" else {})
            parts += [Element("mspace", width="0.17em")] if parts else []
        parts.append(part)
    parent[:] = parts


def _chunks(parts: list[Element]) -> Iterator[list[Element]]:
    chunk: list[Element] = []
    for position, part in enumerate(parts):
        is_differential = "".join(map(_text, parts[position : position + 2])) == "d"
        is_long = sum(len(_text(each)) for each in chunk) >= _CHUNK_CHARACTERS
        is_infix = part.tag == "mo" and _text(part) in _INFIX
        if is_long and chunk[-1].tag != "mo" and is_infix:
            part.set("form", "infix")
            yield chunk
            chunk = []
        elif is_long and _is_large(chunk[-1]) and part.tag != "mo" and not is_differential:
            yield chunk
            chunk = []
        chunk.append(part)
    yield chunk


def _is_large(element: Element) -> bool:
    return element.tag not in ("mi", "mo", "mn", "mspace")


def _serialized(element: Element) -> str:
    kept = ((key, value) for key, value in element.items() if key in _ATTRIBUTES)
    attributes = "".join(f' {key}="{html.escape(value)}"' for key, value in kept)
    inner = "".join(map(_serialized, element)) if len(element) else html.escape(_text(element))
    return f"<{element.tag}{attributes}>{inner}</{element.tag}>"
