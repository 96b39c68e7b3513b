"""`ceofdm-sym gbf`: generalized Bessel functions."""

import argparse

from ceofdm_sym.cli.progress import progress_bar, worker_pool
from ceofdm_sym.cli.table_options import add_subject_options, points_from, subject_from
from ceofdm_sym.cli.value_output import Row, add_value_options, print_json, print_text
from ceofdm_sym.errors import InputError
from ceofdm_sym.numerics.limits import quote
from ceofdm_sym.numerics.quantities import GBF_METHODS, gbf_table
from ceofdm_sym.tables.quantities import gbf_arguments

_EXAMPLES = """examples:
  ceofdm-sym gbf 3 --z 3/4,2                       one order, to 50 digits
  ceofdm-sym gbf -5..5 --z 1,2 --gamma 3/5+4/5j    a range of orders
  ceofdm-sym gbf all --codes 3,17,8 --order 32 --tbp 20 --digits 12"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    orders = parser.add_mutually_exclusive_group(required=True)
    orders.add_argument(
        "orders",
        nargs="?",
        metavar="ORDERS",
        help="an order, a list such as 0,2,10..20, or 'all' for those that matter at these digits",
    )
    orders.add_argument("--m", metavar="ORDERS", help="the same, as `table` spells it")
    add_value_options(parser, GBF_METHODS, "default 50")
    add_subject_options(parser)
    parser.set_defaults(digits=50, method="series", t=None, f=None, tau=None, nu=None)


def run(arguments: argparse.Namespace) -> int:
    subject = subject_from(arguments)
    if subject is None:
        raise InputError("give the arguments, such as --z 3/4,2, or a waveform")
    z, gamma = gbf_arguments(subject)
    options = {name: getattr(arguments, name) for name in ("digits", "engine", "method")}
    orders = _orders(arguments)
    with worker_pool(arguments.jobs) as executor, progress_bar("GBF") as progress:
        table = gbf_table(orders, z, gamma, executor=executor, progress=progress, **options)
    rows: list[Row] = [({"m": m}, table[m]) for m in orders or table]
    if arguments.json:
        inputs = {"z": list(map(str, z)), "gamma": list(map(str, gamma))}
        print_json({"quantity": "gbf", **inputs, **options}, rows)
    else:
        print_text(rows)
    return 0


def _orders(arguments: argparse.Namespace) -> list[int] | None:
    if arguments.m is None:
        arguments.m = arguments.orders
    if arguments.m == "all":
        return None
    orders = []
    for point in points_from(arguments)["m"]:
        if point.integer is None:
            raise InputError(f"the order must be an integer, not {quote(str(point))}")
        orders.append(point.integer)
    return orders
