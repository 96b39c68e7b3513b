"""The letters that names are made of, in LaTeX and in Unicode."""

from __future__ import annotations

import re

_GREEK = (
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi "
    "pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega "
    "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell hbar"
)
LETTERS = {
    rf"\{name}": letter
    for name, letter in zip(
        _GREEK.split(), "αβγδϵεζηθϑικλμνξπϖρϱσςτυϕφχψωΓΔΘΛΞΠΣΥΦΨΩℓℏ", strict=True
    )
}

_COMBINING = {
    "tilde": "\u0303",
    "hat": "\u0302",
    "check": "\u030c",
    "breve": "\u0306",
    "vec": "\u20d7",
    "bar": "\u0304",
    "dot": "\u0307",
    "ddot": "\u0308",
    "dddot": "\u20db",
    "underline": "\u0332",
    "mathring": "\u030a",
}
# These stand in the left side of an operator's definition.
_SIGNS = {
    **{r"\langle ": "⟨", r" \rangle": "⟩", r"\lVert ": "‖", r" \rVert": "‖"},
    **{r"\star": "⋆", r"\circledast": "⊛", r"\otimes": "⊗", r"\to": "→"},
}
_SCRIPT_CAPITALS = str.maketrans("ABCDEFGHIJKLMNOPQRSTUVWXYZ", "𝒜ℬ𝒞𝒟ℰℱ𝒢ℋℐ𝒥𝒦ℒℳ𝒩𝒪𝒫𝒬ℛ𝒮𝒯𝒰𝒱𝒲𝒳𝒴𝒵")
_DECORATED = re.compile(r"\\([a-z]+)\{([^{}]*)\}")


def is_index_letter(name: str) -> bool:
    """Whether a reader would take the name for an integer index unless told otherwise."""
    return name.lower() in ("i", "j", "k", "l", "m", "n", r"\ell")


def unicode_name(name: str) -> str:
    r"""`\tilde{\rho}_{max}` as `ρ̃_max`."""
    name = re.sub(r"(\\[A-Za-z]+) ?", lambda found: LETTERS.get(found[1], found[0]), name)
    for command, sign in _SIGNS.items():
        name = name.replace(command, sign)
    while _DECORATED.search(name):
        name = _DECORATED.sub(_decorate, name)
    name = re.sub(r"\\([{}])|[{}]", lambda found: found[1] or "", name)
    return name.replace("^-1", "⁻¹").replace("^2", "²").replace("'", "′")


def _decorate(found: re.Match[str]) -> str:
    command, inner = found.groups()
    if command == "mathcal":
        return inner.translate(_SCRIPT_CAPITALS)
    return inner + _COMBINING.get(command, "")
