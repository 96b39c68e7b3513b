"""`ceofdm-sym derive`."""

import argparse


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", metavar="NAME", help="beta-rms, tau-rms, rho, rho-normalized or rho-max"
    )
    parser.add_argument("--latex", action="store_true", help="print the steps as LaTeX")


def run(arguments: argparse.Namespace) -> int:
    from ceofdm_sym.deriving.derivation import derive

    derivation = derive(arguments.name)
    print(derivation.as_latex() if arguments.latex else derivation)
    return 0
