"""`ceofdm-sym derive`."""

import argparse


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", metavar="NAME", help="beta-rms, tau-rms, rho, rho-normalized or rho-max"
    )
    add = parser.add_mutually_exclusive_group().add_argument
    add("--latex", action="store_true", help="print the working as LaTeX")
    add("--markdown", action="store_true", help="print it as a derivation file for `check`")


def run(arguments: argparse.Namespace) -> int:
    from ceofdm_sym.deriving.derivation import derive

    derivation = derive(arguments.name)
    if arguments.markdown:
        print(derivation.as_markdown())
    else:
        print(derivation.as_latex() if arguments.latex else derivation)
    return 0
