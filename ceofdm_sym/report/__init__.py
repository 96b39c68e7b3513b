"""Outcomes as users see them: on a terminal, as JSON, as a page and as Markdown."""
