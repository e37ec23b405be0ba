"""What the notebooks need from the library. `lesson5.py` holds notebook 5's questions."""
