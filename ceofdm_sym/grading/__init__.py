"""Grade values that someone else computed, and say why they differ from the reference."""
