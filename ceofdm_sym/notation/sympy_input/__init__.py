"""The other way in: claims made of SymPy expressions. Only this part loads SymPy."""
