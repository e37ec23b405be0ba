"""Interactive panels for JupyterLab. Each is an ipywidgets box: show it as a cell's last line."""

from ..lazy import on_first_use

__getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
