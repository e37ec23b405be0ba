"""Write each lesson as an HTML file that needs no Python or network, with answers and without."""

import argparse
from pathlib import Path

from publishing.handouts import write_handouts
from publishing.lessons import NOTEBOOKS

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the handouts go")
    parser.add_argument("notebooks", type=Path, nargs="*", help="all of them, unless you name some")
    arguments = parser.parse_args()
    write_handouts(arguments.folder, arguments.notebooks or NOTEBOOKS)
