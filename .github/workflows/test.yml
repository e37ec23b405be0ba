name: test
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest # comes with Chrome, for the browser tests
    strategy:
      matrix:
        python: ["3.11", "3.13"]
    env:
      CELLKIT_SKIP_PUBLIC_DATA: "1" # its licences keep it out of the repository
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: sudo apt-get update && sudo apt-get install -y fonts-nanum libreoffice-calc poppler-utils
      - run: make lint
      - run: make test-all
      - run: make test-wheel
