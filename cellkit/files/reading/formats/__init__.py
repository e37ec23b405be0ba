"""What each kind of file needs before it is a grid of cells."""
