"""How far the chosen models can be trusted: their intervals, and what they miss."""
