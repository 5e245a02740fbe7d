PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
COMPILED := $(shell $(PYTHON) -B -c "from workstation.compiled import SOURCES; print(*SOURCES)" 2>/dev/null)

.PHONY: practice test check bench simulate snapshots pictures lock

practice: $(INSTALLED)  ## Trade on a practice exchange
	@$(BIN)/highveld practice

test: $(INSTALLED)  ## Run every test
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

check: $(INSTALLED)  ## Lint, type-check, and hold imports to their layers
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(INSTALLED)  ## Measure the hot paths beside their baselines
	@$(BIN)/pip install --quiet -c requirements-dev.txt $$($(BIN)/python -c \
		'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["bench"])')
	$(BIN)/python -m tests.benchmarks

simulate: $(INSTALLED)  ## Run 10,000 seeds of the fault simulator
	$(BIN)/python -m tests.simulator

snapshots: $(INSTALLED)  ## Accept the screens as they now look
	$(BIN)/pytest -q tests/screens --snapshot-update

pictures: $(INSTALLED)  ## Redraw the README's pictures from the program
	$(BIN)/python -m tests.pictures

lock: $(INSTALLED)  ## Pin the ranges in pyproject.toml
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		--extra dev pyproject.toml -o requirements-dev.txt

$(INSTALLED): pyproject.toml requirements-dev.txt setup.py $(COMPILED)
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Highveld needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	@echo "Installing into .venv, and compiling the order book and LZHUF ..."
	@$(PYTHON) -m venv .venv
	@$(BIN)/pip install --quiet -r requirements-dev.txt -e .
	@$(BIN)/python -m compileall -q workstation screens widgets protocol
	@touch $@
