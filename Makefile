PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

INSTALL ?= $(BIN)/python -m pip install

.PHONY: serve test lint benchmark generated lock

serve: $(VENV)/.serve
	$(BIN)/fragcat serve $(ARGS)

# The test processes fill the cores already, and BLAS's own threads would only wait for them.
test: $(VENV)/.test
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadscope $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

BENCHMARKS ?= startup library throughput portfolio exports_in_peers fitting derive_speed crashes load fuzzing

benchmark: $(VENV)/.test
	for name in $(BENCHMARKS); do $(BIN)/python -m benchmarks.$$name || failed=1; done; test -z "$$failed"

# Catalog's methods, the two references, and the snapshot of the public interface.
generated: $(VENV)/.test
	$(BIN)/python -m tests.project.python_methods
	$(BIN)/python -m tests.project.python_reference
	$(BIN)/python -m tests.project.command_reference
	$(BIN)/python -m tests.project.interface

# Needs uv. Pins every dependency, for every platform and supported Python.
lock:
	uv pip compile pyproject.toml --quiet --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --output-file constraints.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("fragcat needs Python 3.11 or later: run make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.serve: EXTRA :=
$(VENV)/.test: EXTRA := [test]
$(VENV)/.dev: EXTRA := [dev]
$(VENV)/.serve $(VENV)/.test $(VENV)/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --quiet --constraint constraints.txt --editable '.$(EXTRA)'
	touch $@
