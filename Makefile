PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --constraint constraints.txt --editable

# Containers often set this. Without bytecode, each kernel and worker takes seconds more to start.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: book lab test test-oldest benchmark calibration minirocket

book: .venv/ready
	$(BIN)/eegcore book --out _build $(BOOK_OPTIONS)

lab: .venv/ready
	$(BIN)/jupyter lab --LabApp.default_url=/lab/tree/notebooks/band-power.ipynb

test: .venv/ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest --numprocesses 2 --dist worksteal

# The oldest versions that pyproject.toml allows, which include Colab's kernel and IPython.
test-oldest: export NUMBA_CACHE_DIR := $(CURDIR)/.venv-oldest/numba
test-oldest: .venv-oldest/ready
	.venv-oldest/bin/eegcore run preseizure-knn -p repeats 2 --out .venv-oldest/runs
	.venv-oldest/bin/eegcore run your-data --out .venv-oldest/runs

.venv-oldest/ready: pyproject.toml
	$(PYTHON) -m venv .venv-oldest
	sed -n '/^dependencies/,/^]/s/.*"\(.*\)>=\(.*\)".*/\1==\2/p' pyproject.toml > .venv-oldest/pins.txt
	.venv-oldest/bin/python -m pip install --quiet --no-compile --constraint .venv-oldest/pins.txt --editable .
	touch $@

calibration: .venv/ready
	$(BIN)/python benchmarks/calibration.py --runs 400

# aeon needs an older numba than the book's, so it gets an environment of its own.
minirocket:
	$(PYTHON) -m venv .venv-minirocket
	.venv-minirocket/bin/python -m pip install --quiet aeon==1.6.0 --editable .
	.venv-minirocket/bin/python benchmarks/minirocket.py

benchmark: .venv/ready
	$(INSTALL) '.[benchmark]'
	$(BIN)/python benchmarks/features.py
	$(BIN)/python benchmarks/commands.py

.venv/ready: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) '.[dev]'
	touch $@
