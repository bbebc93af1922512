# make audit [PAPER=paper.tex] [FLAGS=--second-solver]   decide everything, and write the report
# make test                                              run the tests
# make lint                                              run ruff, mypy and import-linter
# Each sets up its own environment in $(VENV), and needs only Python 3.11 or later.

PYTHON ?= python3
VENV ?= .venv
OUT ?= build/audit
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
# The shell reads these from the environment, so a path may hold spaces and quotes.
export PAPER OUT

.PHONY: audit test lint baseline

audit: $(VENV)/audit-ready
	$(BIN)/starchord sanity
	$(BIN)/starchord report --out "$$OUT" $${PAPER:+--paper "$$PAPER"} $(FLAGS)

test: $(VENV)/test-ready
	$(BIN)/python -m pytest --numprocesses auto --dist loadfile --quiet

lint: $(VENV)/test-ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

baseline: $(VENV)/audit-ready
	$(BIN)/starchord check --json > $(VENV)/baseline.json
	mv $(VENV)/baseline.json .ci/baseline.json

$(VENV)/audit-ready: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Python 3.11 or later is needed; set PYTHON=")'
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	touch $@

$(VENV)/test-ready: $(VENV)/audit-ready
	$(INSTALL) --editable '.[test]'
	$(INSTALL) --only-binary dionysus dionysus || echo "Dionysus has no wheel here, so the tests against it are skipped."
	touch $@
