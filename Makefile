PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint browser redis

run: $(BIN)/tailfuse
	$(BIN)/tailfuse-app $(ARGS)

test: .venv/dev.stamp browser redis
	$(BIN)/python -m pytest -n 2 --dist worksteal $(ARGS)

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

browser: .venv/dev.stamp
	$(BIN)/python -m tests.browser.chromium

redis: .venv/dev.stamp
	$(BIN)/python -m tests.hosting.redis_server

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "TailFuse needs Python 3.11 or newer: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv

.venv/runtime.stamp: requirements.txt | $(BIN)/pip
	$(BIN)/pip install --quiet -r requirements.txt
	touch $@

$(BIN)/tailfuse: pyproject.toml .venv/runtime.stamp
	$(BIN)/pip install --quiet --no-deps --editable .

.venv/dev.stamp: requirements-dev.txt .venv/runtime.stamp
	$(BIN)/pip install --quiet -r requirements-dev.txt
	touch $@
