"""The first null, the PSLR and the ISL, with proven radii. docs/error-bounds.md has the proofs."""

from ceofdm_sym.numerics.sidelobes.metrics import Sidelobes, sidelobes

__all__ = ["Sidelobes", "sidelobes"]
