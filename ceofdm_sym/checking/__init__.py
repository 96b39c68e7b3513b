"""From a claim to its verdict: the prover and the refuter, run under a hard time limit."""
