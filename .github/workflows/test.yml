name: test
on: [push, pull_request]
permissions:
  contents: read
env:
  CELLKIT_SKIP_PUBLIC_DATA: "1" # its licences keep it out of the repository
jobs:
  test:
    runs-on: ubuntu-latest # comes with Chrome and Firefox, for the browser tests
    strategy:
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: sudo apt-get update
      - run: sudo apt-get install -y fonts-nanum libreoffice-calc poppler-utils python3-uno texlive-latex-base
      - run: make lint
      - run: make test-all
      - run: make test-wheel
  versions:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        include:
          - { python: "3.11", target: test-oldest }
          - { python: "3.13", target: test-newest }
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: sudo apt-get update && sudo apt-get install -y fonts-nanum
      - run: make ${{ matrix.target }}
