PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest --numprocesses logical --maxprocesses 4 --dist worksteal

.PHONY: run test quick lint bench chromium

run: .venv/run-ready
	$(BIN)/taktboard serve $(ARGS)

test: lint chromium
	$(PYTEST) $(ARGS)

quick: lint
	$(PYTEST) -m "not slow" --ignore tests/browser $(ARGS)

lint: .venv/dev-ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: .venv/dev-ready chromium
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Taktboard needs Python 3.11 or later. Name one with PYTHON=")'
	$(PYTHON) -m venv .venv

.venv/run-ready: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/dev-ready: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@ .venv/run-ready

# One that is installed already; else Debian's, for root; else Playwright's own.
chromium: .venv/dev-ready
	@$(BIN)/python -c 'import sys, tests.harness as h; sys.exit(h.chromium_path() is None)' \
	|| { [ "$$(id -u)" = 0 ] && grep -qs '^ID=debian' /etc/os-release && apt-get update -qq \
	     && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium; } \
	|| $(BIN)/playwright install chromium
