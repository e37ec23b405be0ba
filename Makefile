# Each target works alone on a fresh clone. PYTHON must be 3.11 or newer.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet
# Jupyter finds its kernel and its own commands on the PATH.
RUN = PATH="$(abspath $(BIN)):$$PATH"

.PHONY: lab test lint notebooks handouts benchmarks test-wheel test-oldest test-newest

lab: $(VENV)/.lab
	$(RUN) $(BIN)/jupyter lab README.md $(LAB_OPTIONS)

test: $(VENV)/.test
	$(RUN) $(BIN)/pytest $(TEST_OPTIONS)

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

notebooks: $(VENV)/.lab
	$(RUN) $(BIN)/python scripts/refresh_notebooks.py

handouts: $(VENV)/.lab
	$(RUN) $(BIN)/python scripts/handouts.py handouts

benchmarks: $(VENV)/.benchmark
	for name in interactive scale optima partitioners; do $(BIN)/python benchmarks/$$name.py || exit; done

test-wheel:
	PYTHON="$(PYTHON)" bash scripts/check_install.sh

test-oldest:
	$(MAKE) test VENV=.venv-oldest PINS="-c scripts/oldest.txt"

test-newest: NEWEST ?= python3.13
test-newest:
	$(MAKE) test VENV=.venv-newest PYTHON="$(NEWEST)"

$(VENV)/.lab: pyproject.toml scripts/lab_settings.json
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "cellkit needs Python 3.11 or newer. Name one, as in: make lab PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) $(PINS) -e .
	mkdir -p $(VENV)/share/jupyter/lab/settings
	cp scripts/lab_settings.json $(VENV)/share/jupyter/lab/settings/overrides.json
	touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.benchmark: $(VENV)/.%: $(VENV)/.lab
	$(INSTALL) $(PINS) -e ".[$*]"
	touch $@
