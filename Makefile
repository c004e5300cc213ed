PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest --numprocesses logical --maxprocesses 4 --dist worksteal

.PHONY: run test quick lint bench catalogues chromium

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

# Brings the translations up to date with the source. What is new is left empty, for a translator.
catalogues: .venv/dev-ready
	$(BIN)/pybabel -q extract --mapping pyproject.toml --no-default-keywords -k tr -k tr_as:1c,2 -k plural:2,3 -k marked \
		-k stock --add-comments Translators: --add-location file --msgid-bugs-address Taktboard \
		--output .venv/taktboard.pot solver dashboard
	for code in pl de; do \
		$(BIN)/pybabel -q update --locale $$code --input-file .venv/taktboard.pot --output-file dashboard/locales/$$code.po \
			--ignore-obsolete --no-fuzzy-matching --ignore-pot-creation-date --no-wrap || exit 1; \
	done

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
