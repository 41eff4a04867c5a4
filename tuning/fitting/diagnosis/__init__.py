"""What a record holds besides a plant: a controller, a cycle, a valve that sticks."""
