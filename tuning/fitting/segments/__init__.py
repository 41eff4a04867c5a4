"""A record's bad data, its modes, its moves, and the stretches that are worth fitting."""
