"""What a table says about itself: enough to make it again."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ceofdm_sym import __version__
from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.limits import check_choice, check_digits, quote
from ceofdm_sym.numerics.quantities import gbf_arguments
from ceofdm_sym.numerics.waveform import Waveform
from ceofdm_sym.tables.quantities import QUANTITIES, GbfArguments, Subject

KIND = "ceofdm-sym table"
FORMAT = 1

_PULSE = (
    "s(t) = exp(j 2 pi h sum_l amplitudes_l cos(2 pi l t/T + phases_l))/sqrt(T) "
    "for |t| <= T/2 and 0 elsewhere; radians and seconds and hertz"
)
_GBF_OF_PULSE = "z_l = 2 pi h amplitudes_l; gamma_l = j^(1-l) exp(j (phases_l - l phases_1))"


@dataclass(frozen=True)
class Record:
    quantity: str
    subject: Subject
    digits: int | None
    """None for a table of doubles."""
    shape: tuple[int, ...]
    """The numbers of delays and Dopplers of a grid; otherwise the number of points."""

    @property
    def count(self) -> int:
        return math.prod(self.shape)

    def entries(self, guarantee: str) -> dict[str, Any]:
        """The record as it is stored; `guarantee` says how good the stored numbers are."""
        conventions = [QUANTITIES[self.quantity].definition]
        if isinstance(self.subject, GbfArguments):
            subject = {key: list(map(str, getattr(self.subject, key))) for key in ("z", "gamma")}
        else:
            subject = self.subject.to_dict()
            if self.quantity == "signal":
                conventions.clear()
            conventions.append(_GBF_OF_PULSE if self.quantity == "gbf" else _PULSE)
        return {
            "kind": KIND,
            "format": FORMAT,
            "written_by": f"ceofdm-sym {__version__}",
            "quantity": self.quantity,
            **subject,
            "digits": self.digits or "double",
            "shape": list(self.shape),
            "conventions": "; ".join(conventions),
            "guarantee": guarantee,
        }


def check_format(entries: Mapping[str, Any], name: str) -> None:
    """Refuse a table whose format we do not know, before anything else is made of it."""
    stated = str(entries.get("format", ""))
    if stated == str(FORMAT):
        return
    if re.fullmatch(r"[0-9]{1,9}", stated) and int(stated) > FORMAT:
        raise InputError(
            f"{name} is a table of format {stated}, and this version reads format {FORMAT}; "
            "upgrade ceofdm-sym"
        )
    raise InputError(f"{name}: the table's record is damaged: its format is {quote(stated)}")


def read_record(entries: Mapping[str, Any], name: str) -> Record:
    def numbers(key: str) -> Any:
        # In CSV a list is one line, with spaces between its entries.
        return entries[key].split() if isinstance(entries[key], str) else entries[key]

    check_format(entries, name)
    try:
        check_choice(entries["quantity"], "quantity", QUANTITIES)
        subject: Subject
        if "z" in entries:
            subject = GbfArguments(*gbf_arguments(numbers("z"), numbers("gamma")))
        else:
            subject = Waveform(numbers("phases"), numbers("amplitudes"), entries["h"], entries["T"])
        digits = None if entries["digits"] == "double" else check_digits(int(entries["digits"]))
        shape = tuple(map(int, numbers("shape")))
        if not 1 <= len(shape) <= len(QUANTITIES[entries["quantity"]].axes) or min(shape) < 1:
            raise ValueError(f"its shape is {quote(entries['shape'])}")
        return Record(entries["quantity"], subject, digits, shape)
    except KeyError as missing:
        raise InputError(f"{name}: the table's record lacks {missing}") from None
    except (ValueError, TypeError) as error:
        raise InputError(f"{name}: the table's record is damaged: {error}") from None
