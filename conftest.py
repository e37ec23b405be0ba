"""nbval runs each notebook as a copy that is alone in a folder, as on a hosted Jupyter."""

import os
import shutil
import tempfile
from pathlib import Path

import pytest

os.environ["TQDM_DISABLE"] = "1"  # on a slow machine, a bar would change a notebook's output


def pytest_collection_finish(session: pytest.Session) -> None:
    """Point each notebook at a lone copy. nbval starts its kernel in the folder of that path."""
    notebooks = {item.parent for item in session.items if item.path.suffix == ".ipynb"}
    for notebook in notebooks:
        folder = tempfile.TemporaryDirectory(prefix="notebook-")
        session.config.add_cleanup(folder.cleanup)
        notebook.path = Path(shutil.copy(notebook.path, folder.name))
