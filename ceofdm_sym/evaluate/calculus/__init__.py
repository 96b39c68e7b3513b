"""Sums, integrals, limits and extrema of terms, and the proof that they exist."""
