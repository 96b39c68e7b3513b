"""Normal forms: SymPy sums of products of inert atoms. Nothing here depends on hypotheses."""
