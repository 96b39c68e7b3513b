"""The value of any formula at an exact point, in exact and ball arithmetic. No SymPy."""

from ceofdm_sym.evaluate.conditions import holds
from ceofdm_sym.evaluate.enclosure import Enclosure, enclose
from ceofdm_sym.evaluate.numbers.ledger import CannotEvaluate, Undefined
from ceofdm_sym.evaluate.point import FunctionValue, Point, SequenceValue

__all__ = [
    "CannotEvaluate",
    "Enclosure",
    "FunctionValue",
    "Point",
    "SequenceValue",
    "Undefined",
    "enclose",
    "holds",
]
