"""How numbers, metrics and comparisons are put into words."""
