PYTHON ?= python3
BIN := .venv/bin
# Wheels only: on a Python that has none, a build would run for minutes and then fail at length.
INSTALL := $(BIN)/python -m pip install --only-binary :all: >>.venv/pip.log 2>&1 -r
RANGES := import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["dependencies"], sep="\n")
ESLINT := .ci/eslint/node_modules/.bin/eslint

.PHONY: run test test-sweeps test-engine lint benchmark

run: .venv/runtime-installed
	$(BIN)/python app.py $(ARGS)

test: .venv/tools-installed
	$(BIN)/python -m pytest -n 2 --dist worksteal -m "not slow" $(ARGS)

test-sweeps: .venv/tools-installed
	$(BIN)/python -m pytest -n 2 --dist worksteal -m slow $(ARGS)

test-engine: .venv/tools-installed
	$(BIN)/python -m pytest -n 2 --dist worksteal -m "not slow" tests/tuning $(ARGS)

lint: .venv/tools-installed $(ESLINT)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(ESLINT) --config .ci/eslint/config.mjs --max-warnings 0 assets

benchmark: .venv/tools-installed
	$(BIN)/python -m benchmarks.engine
	$(BIN)/python -m benchmarks.analyses
	$(BIN)/python -m benchmarks.fit
	$(BIN)/python -m benchmarks.replies
	$(BIN)/python -m benchmarks.drag
	$(BIN)/python -m benchmarks.opening
	$(BIN)/python -m benchmarks.classroom

.venv/runtime-installed: requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=/path/to/python")'
	$(PYTHON) -m venv .venv
	@$(BIN)/python -c '$(RANGES)' >.venv/ranges.txt
	@# On failure the links to this Python go, or venv would keep them when given another.
	@if $(INSTALL) requirements.txt; then :; \
	elif $(INSTALL) .venv/ranges.txt; then \
		echo "The pinned libraries have no wheels here, so the newest that pyproject.toml allows are used."; \
	else \
		echo "The libraries could not be installed for $$($(BIN)/python -V) (see .venv/pip.log). They need the network and Python 3.11 to 3.14: make PYTHON=/path/to/python" >&2; \
		rm $(BIN)/python*; exit 1; \
	fi
	@touch $@

.venv/tools-installed: .venv/runtime-installed tests/requirements.txt
	$(BIN)/python -m pip install --quiet -r tests/requirements.txt
	@touch $@

$(ESLINT): .ci/eslint/package.json
	@command -v npm >/dev/null || { echo "Linting the scripts needs Node 20.19 or later, with npm." >&2; exit 1; }
	npm install --prefix .ci/eslint --no-package-lock --ignore-scripts --no-audit --no-fund
	@touch $@
