"""Checking from Python and Jupyter: the entry points, and the results that they return."""
