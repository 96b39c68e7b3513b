"""Reference values with proven digits. Nothing here imports SymPy."""
