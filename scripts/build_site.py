"""Build the site: the walkthrough, the lessons, the manual and the API reference."""

import argparse
from pathlib import Path

from publishing.site import build_site

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the site goes, in place of an earlier one")
    build_site(parser.parse_args().folder)
