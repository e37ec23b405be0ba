"""The one progress bar."""

from typing import Any


def progress_bar(total: float, label: str, show: bool = True) -> Any:
    """A tqdm bar that appears only once a run has taken two seconds, and then clears itself."""
    from tqdm.auto import tqdm  # picks a widget in a notebook, and so may load ipywidgets

    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
    hidden = {} if show else {"disable": True}  # left unset, tqdm also obeys TQDM_DISABLE=1
    return tqdm(total=total, desc=label, bar_format=layout, delay=2, leave=False, **hidden)
