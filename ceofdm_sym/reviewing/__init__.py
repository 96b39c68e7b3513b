"""Review: from a document that was not written for us to a derivation file, and its verdicts.

    formulas -> walking, asking -> unfoldings -> readings -> drafting -> screening, judging

Every guess is made here. A verdict comes only from the strict reader and the one checker, on the
text that `drafting` writes.
"""

DEFAULT_TIMEOUT = 20.0
