"""Results as users meet them: in Python, on a terminal, as JSON, as a page and in Jupyter."""
