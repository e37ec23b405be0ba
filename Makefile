# Each target works alone on a fresh clone. PYTHON must be 3.11 or newer.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
# The tested versions are installed, so that a new release of a library cannot break a command.
PINS ?= -c scripts/tested.txt
# Jupyter finds its kernel and its own commands on the PATH.
RUN = PATH="$(abspath $(BIN)):$$PATH"
# Jupyter refuses to run as root, as in a container, unless it is told to.
AS_ROOT = $(if $(filter 0,$(shell id -u)),--allow-root)
# One test process runs on each core, so the numerical libraries get one thread each. A notebook's
# cells must stay in one process.
PYTEST = $(RUN) OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --dist loadscope

.PHONY: lab app test test-slow test-all lint notebooks handouts site benchmarks test-wheel test-oldest test-newest

lab: $(VENV)/.lab
	@echo "Starting JupyterLab. If no browser opens, use the address below. Ctrl-C stops it."
	$(RUN) $(BIN)/jupyter lab README.md $(AS_ROOT) $(LAB_OPTIONS)

app: $(VENV)/.lab
	$(BIN)/python -m cellkit app $(APP_OPTIONS)

test: $(VENV)/.test
	$(PYTEST) -m "not slow" $(TEST_OPTIONS)

test-slow: $(VENV)/.test $(VENV)/.site
	$(PYTEST) -m slow $(TEST_OPTIONS)

test-all: test test-slow

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	npx --yes @biomejs/biome@2.6.11 check --error-on-warnings .

notebooks: $(VENV)/.test
	$(RUN) $(BIN)/python scripts/refresh_notebooks.py

handouts: $(VENV)/.lab
	$(RUN) $(BIN)/python scripts/handouts.py handouts

site: $(VENV)/.site
	$(RUN) $(BIN)/python scripts/build_site.py site

benchmarks: $(VENV)/.benchmark $(VENV)/.test
	for script in $(filter-out %/common.py,$(sort $(wildcard benchmarks/*.py))); do \
		echo "$$script"; $(BIN)/python $$script || exit; done

test-wheel:
	PYTHON="$(PYTHON)" bash scripts/check_install.sh

test-oldest:
	$(MAKE) test VENV=.venv-oldest PINS="-c scripts/oldest.txt"

test-newest: NEWEST ?= python3.13
test-newest:
	$(MAKE) test VENV=.venv-newest PYTHON="$(NEWEST)" PINS=

$(VENV)/.lab: pyproject.toml scripts/tested.txt scripts/lab_settings.json
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "cellkit needs Python 3.11 or newer. Name one, as in: make lab PYTHON=python3.12")'
	@echo "Step 1 of 2: making a Python environment in $(VENV). Later runs skip both steps."
	$(PYTHON) -m venv $(VENV)
	@echo "Step 2 of 2: installing JupyterLab and the libraries. This takes a minute or two."
	$(BIN)/python -m pip install $(PINS) -e .
	mkdir -p $(VENV)/share/jupyter/lab/settings
	cp scripts/lab_settings.json $(VENV)/share/jupyter/lab/settings/overrides.json
	touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.site $(VENV)/.benchmark: $(VENV)/.%: $(VENV)/.lab
	@echo "Installing the $* tools. Later runs skip this."
	$(BIN)/python -m pip install --quiet $(PINS) -e ".[$*]"
	touch $@
