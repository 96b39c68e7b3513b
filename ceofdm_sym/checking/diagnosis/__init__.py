"""Guesses at what would mend a false link. A guess is shown only after it has been checked."""
