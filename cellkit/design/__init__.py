"""Cells with their families: what every method returns."""
