PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet $(PIP_FLAGS)

PYTEST := -m pytest --dist worksteal
QUICK := $(PYTEST) -n 2 -m "not slow"

.PHONY: run test quick lint oldest newest wheels installs browser redis kernels

run: $(BIN)/tailfuse
	$(BIN)/tailfuse-app $(ARGS)

# Three workers for two cores, since a browser test often waits for the page to rest.
test: .venv/dev.stamp browser redis
	$(BIN)/python $(PYTEST) -n 3 $(ARGS)

quick: .venv/dev.stamp
	$(BIN)/python $(QUICK) $(ARGS)

lint: .venv/dev.stamp node_modules/.package-lock.json
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-logo
	node_modules/.bin/eslint --max-warnings 0
	$(BIN)/mypy

# The quick tests at either end of the ranges in pyproject.toml, each in an environment of its own.
oldest: RESOLUTION := lowest-direct
newest: RESOLUTION := highest
oldest newest: .venv/dev.stamp
	$(BIN)/uv venv --quiet --clear --python $(PYTHON) .venv-$@
	$(BIN)/uv pip compile --quiet --python .venv-$@ --resolution $(RESOLUTION) pyproject.toml -o .venv-$@/pins.txt
	echo osqp > .venv-$@/unused.txt  # cvxpy does without it, and it is late for new Pythons.
	$(BIN)/uv pip install --quiet --python .venv-$@ --compile-bytecode -e ".[dev]" \
		--constraints .venv-$@/pins.txt --excludes .venv-$@/unused.txt
	.venv-$@/bin/python $(QUICK) $(ARGS)

wheels installs: .venv/dev.stamp
	$(BIN)/python -m benchmarks.$@

kernels: .venv/dev.stamp
	$(BIN)/python -m tests.kernels

browser: .venv/dev.stamp
	$(BIN)/python -m tests.browser.chromium

# After the browser, since apt installs one thing at a time.
redis: .venv/dev.stamp | browser
	$(BIN)/python -m tests.hosting.redis_server

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "TailFuse needs Python 3.11 or newer: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv

.venv/runtime.stamp: requirements.txt | $(BIN)/pip
	$(INSTALL) -r requirements.txt
	touch $@

$(BIN)/tailfuse: pyproject.toml .venv/runtime.stamp
	$(INSTALL) --no-deps --editable .

.venv/dev.stamp: requirements-dev.txt .venv/runtime.stamp
	$(INSTALL) -r requirements-dev.txt
	touch $@

node_modules/.package-lock.json: package-lock.json
	npm ci --silent --no-audit --no-fund
