"""What the hypotheses of a case imply about signs, zeros and integers."""
