import os
from pathlib import Path

import matplotlib
import pytest

import cellkit as ck

matplotlib.use("agg")
os.environ["TQDM_DISABLE"] = "1"  # on a slow machine, a bar would change a notebook's output
ROOT = Path(__file__).resolve().parent.parent


def missing(reason):
    """Skip on a user's machine, but fail in CI, which must have everything."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def seeds(quick, total):
    """Parameters from 0 up to `total`, of which `make test` runs only the first few."""
    return [pytest.param(n, marks=() if n < quick else pytest.mark.slow) for n in range(total)]


@pytest.fixture(scope="session")
def shared():
    """The folder of public data whose licences keep it out of the repository."""
    folder = ROOT.parent / "shared"
    if os.environ.get("CELLKIT_SKIP_PUBLIC_DATA"):
        pytest.skip("CELLKIT_SKIP_PUBLIC_DATA is set")
    if not (folder / "samples").is_dir():
        missing("the public data (see docs/development.md) is not in ../shared")
    return folder


@pytest.fixture
def example():
    return ck.example()
