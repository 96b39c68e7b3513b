"""Exact numbers and balls, the functions of them, and the ledger of an evaluation."""
