"""What the notebooks need from the library."""
