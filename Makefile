PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: verify test test-slow lint generated

verify: $(VENV)/.installed
	$(BIN)/ceofdm-sym verify

test: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n auto -m "not slow"

test-slow: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n auto -m slow

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict ceofdm_sym
	$(BIN)/lint-imports

generated: $(VENV)/.installed-dev
	$(BIN)/python -m ceofdm_sym.cli.errata docs/errata.md
	$(BIN)/python notebooks/run.py

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ $(VENV)/.installed
