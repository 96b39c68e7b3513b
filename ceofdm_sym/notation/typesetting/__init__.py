"""From LaTeX to rows of typeset items. Nothing here knows what a name means."""
