"""Which signal is what, by its name and by how it behaves. In doubt, the user is asked."""
