PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
DEVELOPING := .venv/.developing
# The oldest client that must read our files.
OLD_DUCKDB := .venv/duckdb-1.4

.PHONY: demo test test-all lint benchmark

demo: $(INSTALLED)
	$(BIN)/indexsmith demo
	$(BIN)/indexsmith report report.html

test: CHOSEN := -m "not long"
test test-all: lint $(OLD_DUCKDB)
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder $(CHOSEN)

lint: $(DEVELOPING)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/sqlfluff lint --processes 2 --disable-progress-bar models tests/dbt examples/dbt_project/models

benchmark: $(INSTALLED)
	test -x .venv/peers/bin/python || $(PYTHON) -m venv .venv/peers
	.venv/peers/bin/pip install --quiet bt vectorbt pyarrow
	$(BIN)/python benchmarks/run.py --peers .venv/peers/bin/python

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 14) and "Indexsmith needs Python 3.11 to 3.13")'
	$(PYTHON) -m venv .venv

$(INSTALLED): pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

$(DEVELOPING): pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@ $(INSTALLED)

$(OLD_DUCKDB): | $(BIN)/python
	$(BIN)/pip install --quiet --target $@ duckdb==1.4.0
