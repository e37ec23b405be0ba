"""The shop, its names, and its operations as arrays."""
