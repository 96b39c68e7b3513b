"""A row rewritten for the strict reader: each name settled, and each habit spelt out."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ceofdm_sym.formula.letters import unicode_name
from ceofdm_sym.notation import vocabulary as v
from ceofdm_sym.notation.meaning.scripts import is_inverse
from ceofdm_sym.notation.typesetting.delimiters import EVALUATE
from ceofdm_sym.notation.typesetting.rows import (
    Item,
    Row,
    everything_in,
    has_sign,
    is_sum,
    split,
    split_at,
)
from ceofdm_sym.notation.typesetting.spelling import label, spell, stem, subscripted, whole_name
from ceofdm_sym.reviewing.formulas.grouping import CALLED, bracket, divided, reaching
from ceofdm_sym.reviewing.formulas.spelling import Unreadable, spelt
from ceofdm_sym.reviewing.formulas.usage import Usage, inner_rows, member_of, summed
from ceofdm_sym.reviewing.names import Name

CONVOLUTION = Name("*", 0, 2, "operator")
AT_A_POINT = Name("at", 0, 2, "operator")  # as in F{x}(f)
ROOT_OF_UNITY = Name("W_{root}", 1)
_VARIABLES = ("t", r"\tau", "x", "u", r"\omega", r"\Omega", "f", r"\theta")
_DOTS = {r"\dot": 1, r"\ddot": 2}
_TRANSFORMS = ("F", "L", "Z", "DFT", "IDFT", "DTFT", "IDTFT", "FT", "FFT", "IFFT")


class Marker:
    """For the sides of one statement, which share their indices and ranges.

    `regions` gives the two limits for a name that stands under an integral sign.
    """

    def __init__(self, usage: Usage, rows: Iterable[Row], regions: Mapping[str, list[Row]]) -> None:
        self._usage, self._regions = usage, regions
        self.tokens: dict[str, Name] = {}  # what stands in the row for a sequence or function
        self.symbols: set[str] = set()
        self.guesses: list[str] = []
        self.settings: list[tuple[str, Row]] = []  # the μ = 0 of X[μ = 0]
        self._summed: set[str] = set()
        self._ranges: dict[str, Item] = {}
        self._lone: set[str] = set()
        self._subscripts: set[str] = set()
        self._indexed: set[str] = set()
        self._integrated: list[str] = []
        for row in rows:
            self._survey(row)

    def _survey(self, row: Row) -> None:
        for item, after in zip(row, (*row[1:], None), strict=False):
            start = stem(item)
            if item.text == "d" and after and has_sign(row, (r"\int",)):
                self._integrated.append(after.text)
            if item.is_sign(r"\sum", r"\prod"):
                self._summed |= summed(item)
                if item.sup and has_sign(item.sub or (), ("=",)):
                    self._ranges |= dict.fromkeys(summed(item), item)
            elif start and not (after and after.is_group("(", "[")):
                self._lone.add(spell(start, item) or start)
            index = after.parts[0] if start and after and after.is_group("[") else item.sub
            if index and len(index) < 4 and start:
                self._subscripts |= {each.text for each in index if not each.upright}
                if item.sub and self._usage.is_index(start, item.sub, self._summed):
                    self._indexed.add(start)
            for part in (
                inner_rows(item)
                if not (item.kind == "group" and after and _is_point(after))
                else ()
            ):
                self._survey(part)

    def marked(self, row: Row) -> Row:
        out: list[Item] = []
        rest = list(row)
        while rest:
            item = rest.pop(0)
            item = self._with_variable(item, out)
            _check_evaluation(item, out)
            after_d = bool(out) and out[-1].text == "d" and has_sign(row, (r"\int",))
            if stem(item) and not self._is_built_in(item, rest):
                out += self._mention(item, [] if after_d else rest)
            elif self._is_applied_convolution(item, rest):
                out.append(self._applied_convolution(item, rest.pop(0)))
            elif (
                item.is_group("[")
                and has_sign(item.parts[0], ("*",))
                and rest
                and rest[0].is_group("(")
            ):
                raise Unreadable("a convolution that is taken at a point")
            else:
                out.append(self._inside(self._ranged(item)))
        return self._convolved(divided(reaching(tuple(out))))

    def _with_variable(self, item: Item, before: list[Item]) -> Item:
        """[F]_a^b is in the variable that was integrated over."""
        is_bar = item.is_group("[", "(", ".") or item.is_sign(EVALUATE)
        if not (is_bar and item.sub and item.sup) or has_sign(item.sub, ("=",)):
            return item
        content = {
            each.text for each in everything_in(item.parts[0] if item.parts else tuple(before))
        }
        variable = next((x for x in (*self._integrated, *_VARIABLES) if x in content), None)
        named = (Item("letter", variable or "", 0), Item("sign", "=", 0), *item.sub)
        return replace(item, sub=named) if variable else item

    def _inside(self, item: Item) -> Item:
        if item.is_group("{") and (is_sum(item.parts[0]) or item.sup):
            item = replace(item, text="(", closer=")")
        if item.is_group("(") and item.sub and [each.text for each in item.parts[0]] == ["("]:
            remainder = (item.parts[0][0], Item("sign", r"\bmod", 0), bracket(item.sub))
            item = replace(item, parts=(remainder,), sub=None)  # ((n - m))_N
        if item.is_group(r"\lvert") and item.sub and [each.text for each in item.sub] == ["2"]:
            raise Unreadable("vectors or matrices")
        if item.text == r"\frac" and _is_derivative(item) and len(item.parts[0]) == 2:
            # The reader takes no symbol to depend on another, but its definition may.
            top = item.parts[0]
            item = replace(item, parts=((top[0], Item("number", "1", 0), top[1]), item.parts[1]))
        parts = item.parts if item.text in v.ALPHABETS else tuple(map(self.marked, item.parts))
        sub, sup = (row and self.marked(row) for row in (item.sub, item.sup))
        return replace(item, parts=parts, sub=sub, sup=sup)

    def _is_built_in(self, item: Item, rest: list[Item]) -> bool:
        group = rest[0] if rest and rest[0].kind == "group" else None
        if item.kind == "word":
            own = item.text in ("sinc", "rect") and item.sub is not None
            return item.text in (*v.FUNCTION_WORDS, *v.OPERATOR_WORDS) and not own
        if item.text == r"\mathbb":
            return True
        if item.text == "e":
            is_signal = item.sup is None and group and self._usage.is_call("e", group, ())
            return item.sub is None and not is_signal
        if item.text in ("i", "j"):
            is_index = item.text in self._subscripts and not item.upright
            is_signal = group and [each.text for each in group.parts[0]] == ["t"]
            return item.sub is None and not is_index and not is_signal
        if item.text == r"\delta":
            are_indices = all(
                each.text in self._usage.indices or each.kind in ("sign", "number")
                for each in item.sub or ()
            )
            return (are_indices and len(item.sub or ()) > 1) or bool(group and group.text == "[")
        if stem(item) in ("J", r"\mathcal{J}"):
            return item.sub is not None and group is not None and group.text == "("
        return item.text == r"\pi" and item.sub is None

    def _mention(self, item: Item, rest: list[Item]) -> list[Item]:
        """The items for one name. Its arguments are taken from `rest`."""
        start = stem(item) or ""
        if start == r"\Delta" and item.bare and rest and rest[0].kind == "letter":
            item = replace(rest.pop(0), space=item.space)
            start = rf"\Delta {item.text}"
        group = rest[0] if rest and rest[0].is_group("(", "[", r"\{") else None
        if group and (operator := self._operator(start, item, group)):
            whole = self._call(
                operator,
                replace(item, sub=None, sup=None),
                self._arguments(self._with_variables(rest.pop(0))),
            )
            if not (rest and rest[0].is_group("(", "[") and operator.arguments == 1):
                return whole
            point = self._arguments(replace(rest[0], parts=(_twisted(rest.pop(0).parts[0])[1],)))
            both = (*whole, Item("sign", ",", 0), *point.parts[0])
            return self._call(AT_A_POINT, Item("letter", "", 0), replace(point, parts=(both,)))
        if item.text in _DOTS and group and group.text == "(":
            start, item = stem(item.parts[0][0]) or start, replace(item, primes=_DOTS[item.text])
        if item.text == r"\bar" and self._is_conjugate(start):
            start = stem(item.parts[0][0]) or start
            item = replace(item, sup=(Item("sign", "*", 0), *(item.sup or ())))
        if item.sub and self._usage.is_root_of_unity(start, item.sub):
            length = self._arguments(bracket(item.sub)).parts[0]
            return self._call(ROOT_OF_UNITY, replace(item, sub=length), None)
        index = item.sub if item.sub and self._is_member(start, item.sub) else None
        if item.sub and not index:
            start = subscripted(start, self._label(item.sub))
        if item.sup and _is_label(item.sup):
            start, item = _labelled(start, self._label(item.sup)), replace(item, sup=None)
        spelling = spell(stem(item) or start, replace(item, primes=0)) or start
        spellings = (spelling, member_of(start)) if index else (spelling,)
        is_call = group and any(self._usage.is_call(s, group, self._lone) for s in spellings)
        if group and is_call and (item.sup is None or _is_modifier(item.sup)):
            if group.text == "(" and rest[1:] and _is_point(rest[1]):
                raise Unreadable(f"{unicode_name(start)} is an operator on whole signals")
            is_sequence = not (
                index or item.primes or start == r"\delta"
            ) and self._usage.is_sequence(spelling)
            group = replace(rest.pop(0), text="[") if is_sequence else rest.pop(0)
            return self._with_arguments(start, item, index, group)
        start += "'" * item.primes
        item = replace(item, primes=0, sub=None)
        if index:
            index = self._indices(index)
            return self._call(
                Name(start, len(split_at(index, ","))), replace(item, sub=index), None
            )
        self.symbols.add(start)
        sup = item.sup and self.marked(item.sup)
        return [
            replace(
                item,
                kind="letter",
                text=start,
                parts=(),
                sup=sup,
                upright=item.text == "d" and item.upright,
            )
        ]

    def _is_member(self, start: str, sub: Row) -> bool:
        if len(sub) == 1 and sub[0].kind == "number":
            return start in self._indexed
        return self._usage.is_index(start, sub, self._summed)

    def _is_conjugate(self, start: str) -> bool:
        return self._usage.speaks_of_conjugates and start not in self._usage.heads

    def _label(self, script: Row) -> str:
        sides = split_at(script, "=")
        if len(sides) == 2 and (name := label(sides[0])):
            self.settings.append((name, self.marked(sides[1])))
            return name
        script = script[0].parts[0] if len(script) == 1 and script[0].is_group("(") else script
        if (text := label(tuple(item for item in script if not item.is_sign(",")))) is None:
            raise Unreadable("not understood: a subscript is neither an index nor a label")
        return text

    def _indices(self, sub: Row) -> Row:
        if len(sub) == 2 and all(item.kind == "letter" and item.text.islower() for item in sub):
            sub = (sub[0], Item("sign", ",", 0), sub[1])
        return self.marked(sub)

    def _operator(self, start: str, item: Item, group: Item) -> Name | None:
        """A transform, whose operand is a whole function and not its value."""
        letters = unicode_name(start.replace(r"\mathcal", ""))
        is_named = letters in _TRANSFORMS and (start.startswith(r"\math") or group.text == r"\{")
        if is_named or letters == "innerproduct" or (item.kind == "word" and group.text == r"\{"):
            count = len(split_at(group.parts[0], ","))
            return Name(letters + "^{-1}" * is_inverse(item.sup), 0, count, "operator")
        return None

    def _with_variables(self, group: Item) -> Item:
        """In ⟨x, y⟩ and F{x}, the operands are x(t) and y(t), or x[n] and y[n]."""
        content: list[Item] = []
        for operand in split_at(group.parts[0], ","):
            name = whole_name(operand)
            if name and (bracket := self._usage.brackets_of(name)):
                is_sequence = bracket == "[" or self._usage.is_sequence(name)
                operand = (*operand, *spelt("[n]" if is_sequence else "(t)")[0])
            content += [Item("sign", ",", 0), *operand]
        return replace(group, parts=(tuple(content[1:]),))

    def _arguments(self, group: Item) -> Item:
        _check_evaluation(group, [])
        values = []
        for part in split_at(group.parts[0], ",", ";"):
            sides = split_at(part, "=")
            values.append(self.marked(sides[-1]))
            if len(sides) == 2 and (name := label(sides[0])):
                self.settings.append((name, values[-1]))
        content = [each for value in values for each in (Item("sign", ",", 0), *value)][1:]
        sup = group.sup and self.marked(group.sup)
        return replace(group, text="(", closer=")", parts=(tuple(content),), sup=sup)

    def _with_arguments(self, start: str, item: Item, index: Row | None, group: Item) -> list[Item]:
        twist, content = _twisted(group.parts[0])
        group, is_square = self._arguments(replace(group, parts=(content,))), group.text == "["
        count = len(split_at(group.parts[0], ","))
        index = index and self._indices(index)
        if is_square:
            index = (*index, Item("sign", ",", 0), *group.parts[0]) if index else group.parts[0]
            name = Name(start + "'" * item.primes, len(split_at(index, ",")))
            member = self._call(name, replace(item, sub=index, primes=0), None)
            return [replace(group, parts=(tuple(member),), space=item.space)]
        name = Name(start, len(split_at(index, ",")) if index else 0, count, twist)
        return self._call(name, replace(item, sub=index), group)

    def _call(self, name: Name, item: Item, group: Item | None) -> list[Item]:
        token = next(
            (t for t, known in self.tokens.items() if known == name), f"{CALLED}{len(self.tokens)}"
        )
        self.tokens[token] = name
        sup = item.sup and self.marked(item.sup)
        head = replace(item, kind="letter", text=token, parts=(), upright=False, sup=sup)
        return [head, group] if group else [head]

    def _ranged(self, item: Item) -> Item:
        """A sum or integral with the limits that were left unsaid."""
        if item.is_sign(r"\int") and not item.sup:
            region = label(item.sub) if item.sub else ""
            if region and region in self._regions:
                lower, upper = self._regions[region]
                return replace(item, sub=lower, sup=upper)
            if region == "":
                self.guesses.append("an integral without limits is over the whole line")
                return replace(item, sub=spelt(r"\mathbb{R}")[0])
            if region in ("T", "T_0", "T_p", "T_s", r"2\pi"):
                self.guesses.append(f"∫ over {unicode_name(region or '')} is centred on 0")
                lower, upper = (spelt(rf"{sign}\frac{{{region}}}{{2}}")[0] for sign in ("-", ""))
                return replace(item, sub=lower, sup=upper)
        if item.is_sign(r"\sum", r"\prod") and len(item.sub or ()) == 1:
            index = (item.sub or ())[0]
            if known := self._ranges.get(index.text):
                self.guesses.append(f"each sum over {unicode_name(index.text)} has the same range")
                return replace(item, sub=known.sub, sup=item.sup or known.sup)
            if item.sup:
                first = "0" if has_sign(item.sup, ("-",)) else "1"
                self.guesses.append(f"the sum over {unicode_name(index.text)} starts at {first}")
                return replace(item, sub=(index, Item("sign", "=", 0), Item("number", first, 0)))
        return item

    def _is_applied_convolution(self, item: Item, rest: list[Item]) -> bool:
        """As in (x * h)(t)."""
        if not (item.is_group("(", "[") and item.bare and rest and rest[0].is_group("(", "[")):
            return False
        operands = split_at(item.parts[0], "*")
        return len(operands) > 1 and all(len(row) == 1 and stem(row[0]) for row in operands)

    def _applied_convolution(self, item: Item, group: Item) -> Item:
        content = (
            each
            for part in item.parts[0]
            for each in ((part,) if part.is_sign("*") else (part, group))
        )
        return replace(item, parts=(self.marked(tuple(content)),))

    def _convolved(self, row: Row) -> Row:
        """Each term a * b as a call, which may yet turn out to be a product."""
        if not has_sign(row[1:-1], ("*",)):
            return row
        terms, signs = split(row, lambda item: item.is_sign("+", "-", ",", "&", "\\\\"))
        out: list[Item] = []
        for term, sign in zip(terms, [*signs, None], strict=True):
            operands = split_at(term, "*")
            if len(operands) > 1 and all(operands) and not has_sign(term, (r"\int", r"\sum")):
                term = operands[0]
                for operand in operands[1:]:
                    both = bracket((*term, Item("sign", ",", 0), *operand))
                    term = tuple(self._call(CONVOLUTION, Item("letter", "", 0), both))
            out += [*term, sign] if sign else term
        return tuple(out)


def _check_evaluation(item: Item, before: list[Item]) -> None:
    """In φ|_{t=0} the reader would find no t to put 0 for."""
    if (item.kind == "group" or item.is_sign(EVALUATE)) and has_sign(item.sub or (), ("=",)):
        content = everything_in(item.parts[0] if item.parts else tuple(before))
        variable = (item.sub or ())[0].text
        if not any(each.text.partition("_")[0] == variable for each in content):
            raise Unreadable(f"it is not said how it depends on {unicode_name(variable)}")


def _is_point(group: Item) -> bool:
    """Whether a bracket can only hold arguments."""
    content = group.parts[0] if group.is_group("(", "[") and group.bare else ()
    return has_sign(content, (",",)) or (len(content) == 1 and content[0].kind == "letter")


def _is_derivative(fraction: Item) -> bool:
    return all(part and part[0].text in ("d", r"\partial") for part in fraction.parts)


def _is_modifier(sup: Row) -> bool:
    """Whether a superscript may stand between a function and its arguments."""
    return sup[0].is_sign("*") or sup[0].kind in ("number", "group") or is_inverse(sup)


def _is_label(sup: Row) -> bool:
    """As in x^{\\text{max}} and x^{(k)}."""
    if len(sup) != 1:
        return False
    return (sup[0].kind == "word" and sup[0].text not in v.FUNCTION_WORDS) or (
        sup[0].is_group("(") and len(sup[0].parts[0]) == 1 and sup[0].parts[0][0].kind == "letter"
    )


def _labelled(name: str, more: str) -> str:
    start, _, text = name.partition("_")
    return subscripted(
        start, f"{text.strip('{}')} {more}".strip() if "\\" in text else text.strip("{}") + more
    )


def _twisted(content: Row) -> tuple[str, Row]:
    """X(jω) and X(e^{jω}) are functions of ω."""
    if len(content) == 1 and content[0].text == "e" and content[0].sup:
        twist, inner = _twisted(content[0].sup)
        return ("e^j", inner) if twist == "j" else ("", content)
    if is_sum(content) or has_sign(content, (",",)):
        return "", content
    place = int(bool(content) and content[0].is_sign("-"))
    lead = content[place] if content[place:] else None
    if lead and lead.text in ("j", "i") and lead.bare and content[place + 1 :]:
        after = content[place + 1 :]
        return "j", content[:place] + after[after[0].is_sign(r"\cdot") :]
    if lead and lead.text == r"\frac" and (top := _twisted(lead.parts[0]))[0] == "j":
        return "j", (
            *content[:place],
            replace(lead, parts=(top[1], lead.parts[1])),
            *content[place + 1 :],
        )
    return "", content
