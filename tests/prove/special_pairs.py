"""For each rule on special functions and codes: a claim that it proves, and a near miss."""

# rule: (given, true claim), (given, claim that is false or undefined somewhere)
SPECIAL_PAIRS = {}
