"""Manufacturing cell formation, built on Oh and Cho's weighted similarity coefficient.

The public names are those in `__all__` here and in `cellkit.paper`, `cellkit.plots` and
`cellkit.widgets`. Every other module is private, and may change.
"""

# A function and a folder share this name. Loading the folder now lets the function keep it.
from .compare.comparison import compare as compare
from .lazy import on_first_use

__getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
