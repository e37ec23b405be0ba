"""Other published methods, in the form that textbooks and later papers give them."""
