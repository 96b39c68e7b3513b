"""What a term does far out, and so what is left of a sum or integral to infinity."""
