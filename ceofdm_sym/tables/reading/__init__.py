"""Read files as people save them. Where a file is ambiguous, name the cause; never guess."""
