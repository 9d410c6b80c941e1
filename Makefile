PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test test-floors test-system lint manual openapi benchmarks pins

run: $(VENV)/runtime.installed
	$(BIN)/waverisk serve $(FLAGS)

test: $(VENV)/dev.installed
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile

# The quick tests with the oldest versions that pyproject.toml allows. They word the contract differently.
FLOORS := $(VENV)/floors
test-floors: $(VENV)/dev.installed
	$(BIN)/python -m venv --clear --without-pip $(FLOORS)
	$(BIN)/python -m tests.packaging.floors > $(FLOORS)/requirements.txt
	$(BIN)/python -m pip --python $(FLOORS)/bin/python install --quiet -r $(FLOORS)/requirements.txt --editable .
	$(FLOORS)/bin/pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile -k "not is_current"

# Real processes, PostgreSQL, Dask, Node.js and Chromium. What is missing is skipped, except in CI.
test-system: $(VENV)/dev.installed
	$(BIN)/pytest -m system

lint: $(VENV)/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual as a site, in site/.
manual: $(VENV)/dev.installed
	$(BIN)/mkdocs build

openapi: $(VENV)/dev.installed
	$(BIN)/python -m tests.contract

benchmarks: $(VENV)/benchmark.installed
	$(BIN)/python -m benchmarks $(ONLY)

# Each file is pinned within the next, so that all of them agree. A pin that stands is kept.
COMPILE = $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate
pins: $(VENV)/dev.installed
	$(COMPILE) --all-extras --group dev --group benchmark -o requirements/benchmark.txt
	$(COMPILE) --all-extras --group dev -c requirements/benchmark.txt -o requirements/dev.txt
	$(COMPILE) --all-extras -c requirements/dev.txt -o requirements/image.txt
	$(COMPILE) --extra cluster -c requirements/image.txt -o requirements/cluster.txt
	$(COMPILE) -c requirements/cluster.txt -o requirements/runtime.txt

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/%.installed: requirements/%.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r $<
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --editable .
	touch $@
