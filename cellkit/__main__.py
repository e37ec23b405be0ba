"""`python -m cellkit` is the same as `cellkit`."""

from .cli import main

if __name__ == "__main__":
    main()
