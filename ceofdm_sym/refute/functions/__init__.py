"""Trial functions: their shapes, and the formulas that make them meet conditions."""
