"""The named rules. Each takes normal forms, checks its side conditions, and gives one."""
