"""What kind of record it is: where the loop was in auto, what is spoilt, and what moved it."""
