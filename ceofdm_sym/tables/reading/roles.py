"""Decide which fields are the axes and which the values, or say why that cannot be decided."""

import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ceofdm_sym.errors import InputError
from ceofdm_sym.tables.quantities import QUANTITIES
from ceofdm_sym.tables.reading.fields import Contents, Field
from ceofdm_sym.tables.reading.names import AXES, Meaning, meaning
from ceofdm_sym.tables.reading.numerals import looks_numeric, shown

_SKIP = ("", "-", "_", "skip")
# In order of preference: each holds all that the later ones do.
_VALUE_ROLES = ("re", "value", "magnitude", "db")
_COMPANIONS = {"re": ("im", "radius"), "magnitude": ("angle",), "db": ("angle",)}


@dataclass(frozen=True)
class Layout:
    """What the user says about a file that does not say it itself."""

    quantity: str | None = None
    form: str | None = None
    columns: tuple[str, ...] = ()
    """A name for each column in order, or pairs such as `tau=lag`."""
    rows: str | None = None
    axes: Mapping[str, NDArray[Any]] = field(default_factory=dict)

    @property
    def renamed(self) -> dict[str, str]:
        """The name to use, for each name in the file."""
        pairs = (entry.partition("=") for entry in self.columns if "=" in entry)
        return {old.strip(): new.strip() for new, _, old in pairs}


class Cast(NamedTuple):
    field: Field
    meaning: Meaning


class Reading(NamedTuple):
    quantity: str
    cast: dict[str, Cast]
    """By role."""
    rows: str | None
    unused: list[str]


def assign_roles(contents: Contents, layout: Layout, name: str, *, values: bool = True) -> Reading:
    """The one way to read the file. Without `values`, only its axes are looked for."""
    fields, rows = _named_fields(contents, layout, name)
    fields = [each for each in fields if each.data.size]
    known = _meanings(fields, layout, name)
    known = [each for each in known if each.meaning.role not in layout.axes]
    known += [Cast(Field(axis, data), Meaning(axis)) for axis, data in layout.axes.items()]
    readings = _readings(known, fields if values else None, layout, name)
    if len(readings) > 1:
        raise InputError(
            f"{name} may hold the {' or the '.join(readings)}; choose with --quantity, "
            "or name the columns, as in --columns tau=lag,nu=fd"
        )
    if not readings:
        _refuse_wrong_shape(known, fields, layout, name)
        listed = ", ".join(shown(each.name) + _size(each) for each in fields[:12]) or "nothing"
        raise InputError(
            f"{name} holds {listed}; needed are the points (m, t, f, tau, or tau and nu) and as "
            "many values (re and im, value, mag or db). Name them, as in --columns tau=lag,mag=A"
        )
    ((quantity, cast),) = readings.items()
    if stray := [axis for axis in layout.axes if axis not in QUANTITIES[quantity].axes]:
        raise InputError(f"the {quantity} has no axis {stray[0]}")
    used = {id(each.field) for each in cast.values()}
    return Reading(quantity, cast, rows, [f.name for f in fields if id(f) not in used and f.name])


def _readings(
    known: list[Cast], fields: list[Field] | None, layout: Layout, name: str
) -> dict[str, dict[str, Cast]]:
    """The roles for each quantity that the file may hold, such as a whole saved workspace."""
    quantities = [layout.quantity] if layout.quantity else list(QUANTITIES)
    named = {found.role for new in layout.renamed.values() if (found := meaning(new))} & set(AXES)
    quantities = [each for each in quantities if named <= set(QUANTITIES[each].axes)] or quantities
    options = [
        (quantity, axes, values)
        for quantity in quantities
        for axes in _axis_choices(quantity, known)
        if (values := _value_choices(list(axes.values()), known, fields)) is not None
    ]

    def size(axes: dict[str, Cast], values: dict[str, list[Cast]]) -> int:
        casts = [*axes.values(), *itertools.chain(*values.values())]
        return max(each.field.data.size for each in casts)

    # Beside a list of values, a lone number such as the PSK order M is a parameter.
    options = [option for option in options if size(*option[1:]) > 1] or options
    if any(quantity == "af" for quantity, _, _ in options):
        options = [option for option in options if option[0] != "acf"]
    choices: dict[str, dict[str, dict[int, Cast]]] = {}
    for quantity, axes, values in options:
        exact = {
            role: [each for each in known if each.meaning.role == role]
            for role in (f"{axis}_exact" for axis in axes)
        }
        for role, casts in ({k: [each] for k, each in axes.items()} | exact | values).items():
            for each in casts:
                choices.setdefault(quantity, {}).setdefault(role, {})[id(each.field)] = each
    if len(choices) > 1:
        return {quantity: {} for quantity in choices}
    return {
        quantity: {role: _only(role, list(casts.values()), name) for role, casts in roles.items()}
        for quantity, roles in choices.items()
    }


def _only(role: str, found: list[Cast], name: str) -> Cast:
    if len(found) > 1:
        raise InputError(
            f"{name}: both {shown(found[0].field.name)} and {shown(found[1].field.name)} may "
            f"be the {role}; choose, as in --columns {role}={found[0].field.name}"
        )
    return found[0]


def _refuse_wrong_shape(known: list[Cast], fields: list[Field], layout: Layout, name: str) -> None:
    """Points and values are there, so they must differ in number."""
    values = [each.field for each in known if each.meaning.role in _VALUE_ROLES]
    values += [e for e in fields if np.squeeze(e.data).ndim > 1 and not meaning(e.name)]
    quantities = [layout.quantity] if layout.quantity else reversed(QUANTITIES)
    axes = next((axes for each in quantities for axes in _axis_choices(each, known)), None)
    if not values or not axes:
        return
    largest = max(values, key=lambda each: each.data.size)
    if _fits(list(axes.values()), largest):
        return
    shape = "×".join(map(str, np.squeeze(largest.data).shape)) or "1"
    lengths = [each.field.data.size for each in axes.values()]
    counts = " and ".join(f"{shown(e.field.name)} has {e.field.data.size:,}" for e in axes.values())
    needed = f"a matrix of {lengths[0]}×{lengths[-1]} or its transpose" * (len(axes) > 1)
    raise InputError(
        f"{name}: the values in {shown(largest.name)} have the shape {shape}, but {counts} "
        f"points; needed is {needed or 'a list of as many values'}"
    )


def _size(each: Field) -> str:
    return f" ({'×'.join(map(str, each.data.shape)) or 1})" if each.lines is None else ""


def _named_fields(contents: Contents, layout: Layout, name: str) -> tuple[list[Field], str | None]:
    """The fields under the names to go by, and the axis along the rows of a matrix, if known."""
    block, in_order = contents.block, layout.columns and not layout.renamed
    if not in_order:
        if block is None:
            return contents.fields, layout.rows
        if layout.axes:
            return [replace(block, name="value")], layout.rows
        return _bordered(block, layout.rows, name)

    fields = contents.fields
    if block is not None:
        one_column = block.data.ndim == 1 and len(layout.columns) == 1
        if not block.data.size or not (block.data.ndim == 2 or one_column):
            raise InputError(f"{name} has the shape {block.data.shape}, not rows and columns")
        table = block.data.reshape(len(block.data), -1)
        lines = None if block.lines is None else block.lines[:, 0]
        fields = [Field("", column, lines) for column in table.T]
    if len(fields) != len(layout.columns):
        raise InputError(f"--columns names {len(layout.columns)}, but {name} has {len(fields)}")
    pairs = zip(fields, layout.columns, strict=True)
    return [replace(f, name=new) for f, new in pairs if new.lower() not in _SKIP], layout.rows


def _bordered(block: Field, rows: str | None, name: str) -> tuple[list[Field], str | None]:
    """A matrix with one axis in its first row and the other in its first column."""
    data, lines = block.data, block.lines
    corner = str(data.flat[0]) if data.ndim == 2 and min(data.shape) > 1 else None
    if corner is not None and not looks_numeric(corner):
        first = meaning(re.split(r"\s*[\\/]\s*", corner)[0])
        if rows is None and first and first.role in ("tau", "nu"):
            rows = "delay" if first.role == "tau" else "doppler"
    if corner is None or rows is None:
        where = "" if lines is None else f", line {lines.flat[0]}"
        raise InputError(
            f"{name}{where}: the numbers have no names that we know. Name the columns "
            "(--columns tau,nu,re,im) or give the points (--tau, --nu); for a matrix bordered "
            "by its axes, say what runs down it (--rows doppler)"
        )
    names = ["tau", "nu"] if rows == "delay" else ["nu", "tau"]
    for label in re.split(r"\s*\\\s*|\s*/\s*(?=[^\W\d]{3}|nu|[τν])", corner):
        if (found := meaning(label)) and found.role in names:
            names[names.index(found.role)] = label  # it may carry a unit
    cuts: tuple[Any, ...] = (np.s_[1:, 0], np.s_[0, 1:], np.s_[1:, 1:])
    return [
        Field(label, data[cut], None if lines is None else lines[cut])
        for label, cut in zip([*names, "value"], cuts, strict=True)
    ], rows


def _meanings(fields: list[Field], layout: Layout, name: str) -> list[Cast]:
    renamed, chosen = layout.renamed, []
    spoken_for: set[int] = set()
    if renamed and not all("=" in entry for entry in layout.columns):
        raise InputError("--columns takes names in order, or pairs such as tau=lag, not both")
    for new in renamed.values() if renamed else layout.columns:
        if new.lower() not in _SKIP and meaning(new) is None:
            raise InputError(
                f"--columns: {shown(new)} is not one of m, t, f, tau, nu, re, im, value, mag, "
                "phase, db and skip"
            )
    for old, new in renamed.items():
        matches = [each for each in fields if each.name.lower() == old.lower()]
        matches = [each for each in matches if each.name == old] or matches
        spoken_for |= {id(each) for each in matches}
        if not matches:
            raise InputError(f"{name} has nothing called {shown(old)}")
        chosen += [Cast(each, found) for each in matches if (found := meaning(new))]

    # What the user names takes the place of anything else in that role.
    taken = {each.meaning.role for each in chosen}
    if taken & set(_VALUE_ROLES):
        taken |= set(_VALUE_ROLES) - ({"re"} if "im" in taken else set())
    others = [
        Cast(each, found)
        for each in fields
        if id(each) not in spoken_for and (found := meaning(each.name))
    ]
    others = [each for each in others if each.meaning.role not in taken]
    # A constant T beside another axis is the duration, not a time.
    if sum(each.meaning.role in AXES for each in chosen + others) > 1:
        others = [e for e in others if e.field.name != "T" or len(set(e.field.data.flat)) > 1]
    return chosen + others


def _fits(axes: list[Cast], values: Field) -> bool:
    shapes = [np.squeeze(axis.field.data).shape for axis in axes]
    return fits_axes(np.squeeze(values.data).shape, shapes)


def fits_axes(shape: tuple[int, ...], shapes: list[tuple[int, ...]]) -> bool:
    """Whether values of this shape have one point each, or form a matrix over two axes."""
    if shape in shapes and all(each in (shape, ()) for each in shapes):
        return True
    lengths = sorted(each[0] for each in shapes if len(each) == 1)
    return len(lengths) == 2 and lengths == sorted(shape)


def _axis_choices(quantity: str, known: list[Cast]) -> list[dict[str, Cast]]:
    """Each way to choose the axes of the quantity."""
    axes = QUANTITIES[quantity].axes
    found = {
        axis: casts for axis in axes if (casts := [e for e in known if e.meaning.role == axis])
    }
    # A Doppler axis alone is the cut at zero delay, as ambgfun returns it.
    if len(found) < len(axes) and "nu" not in found:
        return []
    return [dict(zip(found, casts, strict=True)) for casts in itertools.product(*found.values())]


def _value_choices(
    axes: list[Cast], known: list[Cast], fields: list[Field] | None
) -> dict[str, list[Cast]] | None:
    """For each role of the values, the fields that fit these axes; None if there are no values."""
    if fields is None:
        return {}
    fitting = [each for each in known if _fits(axes, each.field)]
    role = next((r for r in _VALUE_ROLES if any(e.meaning.role == r for e in fitting)), None)
    if role is None:
        claimed = {id(each.field) for each in known}
        nameless = [f for f in fields if id(f) not in claimed and f.name and _fits(axes, f)]
        unclear = len(nameless) != 1 or any(e.meaning.role == "im" for e in fitting)
        return None if unclear else {"value": [Cast(nameless[0], Meaning("value"))]}
    roles = (role, *_COMPANIONS.get(role, ()))
    return {each: [e for e in fitting if e.meaning.role == each] for each in roles}
