"""Fit the plant together with a model of what disturbs it, as a loop in auto needs."""
