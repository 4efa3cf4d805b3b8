# Every target sets up what it needs in .venv, at the versions pinned in constraints.txt.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: run test lint services benchmark lock

run: $(VENV)/.core
	$(BIN)/semicut run experiment=demo

test: $(VENV)/.test
	$(BIN)/pytest -n auto --dist worksteal

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Slurm, an MLflow server, Chromium, DVC and fresh installs; .ci/run installs the programs.
services: $(VENV)/.dev
	$(BIN)/pytest -m services -n 2 --dist worksteal

benchmark: $(VENV)/.test
	$(BIN)/semicut benchmark $(if $(DATA),--data "$(DATA)") $(SUITES)

lock:
	uv pip compile --universal --python-version 3.11 --all-extras --no-annotate --no-header \
		pyproject.toml -o constraints.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "semicut needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.core: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e .
	$(BIN)/python -m compileall -q src
	touch $@

$(VENV)/.test: $(VENV)/.core
	$(INSTALL) -e '.[test,peers,exact,mesh,tune]'
	touch $@

$(VENV)/.dev: $(VENV)/.test
	$(INSTALL) -e '.[dev,pipeline]'
	touch $@
