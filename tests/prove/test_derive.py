"""Derived closed forms against mpmath's integration of the definitions."""

import os
import subprocess
import sys

import mpmath
import pytest
import sympy

from ceofdm_sym import InputError, derive
from ceofdm_sym.cli.main import main

mp = mpmath.MPContext()
mp.dps = 30

T, H = mp.mpf(2), mp.mpf(1) / 5
L, h, duration = (
    sympy.Symbol("L", integer=True, positive=True),
    *sympy.symbols("h T", positive=True),
)
phi = sympy.IndexedBase("phi", real=True)


def by_integration(phases):
    def rate(t):
        tones = (k * mp.sin(2 * mp.pi * k * t / T + p) for k, p in enumerate(phases, 1))
        return -4 * mp.pi**2 * H / T * mp.fsum(tones)

    def mean(function):
        return mp.quad(function, mp.linspace(-T / 2, T / 2, 5)) / T

    beta = mean(lambda t: rate(t) ** 2) - mean(rate) ** 2
    tau = 4 * mp.pi**2 * mean(lambda t: t**2)
    rho = 2 * mp.pi * mean(lambda t: t * rate(t))
    return {
        "beta-rms": beta,
        "tau-rms": tau,
        "rho": rho,
        "rho-normalized": rho / mp.sqrt(beta * tau),
    }


def value_of(name, phases):
    written_out = (
        derive(name).expression.subs({L: len(phases), h: sympy.Rational(1, 5), duration: 2}).doit()
    )
    return mp.mpf(str(written_out.subs({phi[k]: p for k, p in enumerate(phases, 1)}).evalf(30)))


@pytest.mark.parametrize("name", ["beta-rms", "tau-rms", "rho", "rho-normalized"])
def test_closed_form_matches_the_definition(name):
    assert abs(value_of(name, [1, -2, 3]) / by_integration([1, -2, 3])[name] - 1) < 1e-25


def test_the_largest_coupling_is_that_of_the_alternating_code():
    attained = by_integration([mp.pi, 0, mp.pi])["rho-normalized"]
    assert abs(value_of("rho-max", [0, 0, 0]) / attained - 1) < 1e-25
    assert {"triangle inequality", "extremum", "limit"} <= {s.rule for s in derive("rho-max").steps}


def test_the_command_prints_text_or_latex(capsys):
    assert main(["derive", "tau-rms"]) == 0
    assert capsys.readouterr().out.endswith("τ_rms² = π² T²/3\n")
    assert main(["derive", "tau-rms", "--latex"]) == 0
    assert capsys.readouterr().out.startswith(r"\begin{enumerate}")


def test_a_pipe_gets_utf8_whatever_the_locale():
    command = [sys.executable, "-m", "ceofdm_sym", "derive", "tau-rms"]
    done = subprocess.run(
        command, capture_output=True, env={**os.environ, "PYTHONIOENCODING": "cp1252"}
    )
    assert done.stdout.decode("utf-8").rstrip().endswith("τ_rms² = π² T²/3")


def test_an_unknown_name_lists_the_choices(capsys):
    with pytest.raises(InputError, match=r"'beta'.*beta-rms"):
        derive("beta")
    assert main(["derive", "beta"]) == 2
    assert capsys.readouterr().err.count("\n") == 1
