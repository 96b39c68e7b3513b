"""The ball engine: every radius is proven. docs/error-bounds.md has the proofs."""
