"""Formulas and claims as plain data, which every stage of the checker shares."""
