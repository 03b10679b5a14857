# Needs Python 3.11 or later. ARGS passes flags on, as in: make test ARGS="-k rawfile"
# On Windows it needs a POSIX shell, such as Git Bash. It has not been run there.
PYTHON ?= $(if $(filter Windows_NT,$(OS)),python,python3)
VENV ?= .venv
JOBS ?= 2
BIN = $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: demo test lint bench stress

demo: $(VENV)/has-dsim
	$(BIN)/dsim run decks/nmos_transfer.cir -o out/demo --plot $(ARGS)

test: $(VENV)/has-dev
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses $(JOBS) --dist worksteal $(ARGS)

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/has-dsim
	@$(MAKE) --no-print-directory $(VENV)/has-bench || echo "DEVSIM did not install; going on without it"
	$(BIN)/python -m benchmarks.bench $(ARGS)

stress: $(VENV)/has-dsim
	$(BIN)/python -m benchmarks.stress $(ARGS)
	$(BIN)/python -m benchmarks.stress_circuits $(CIRCUIT_ARGS)

$(VENV)/has-dsim: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("dsim needs Python 3.11 or later: set PYTHON" if sys.version_info < (3, 11) else 0)'
	test -x $(BIN)/pip -o -x $(BIN)/pip.exe || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	$(BIN)/python -m compileall -q dsim
	touch $@

$(VENV)/has-dev $(VENV)/has-bench: $(VENV)/has-%: $(VENV)/has-dsim
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@
