"""`derive`: closed forms, worked out by the prover from the definitions of the audit."""
