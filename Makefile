PYTHON ?= python3
BIN := .venv/bin

.PHONY: start test benchmark docs tidy

# Open the course. Options go in ARGS, as in: make start ARGS="--port 9000"
start: .venv/.course
	$(BIN)/coursekit start $(ARGS)

test: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest $(ARGS)

# Measure everything into docs/speed.md, or some of it, as in: make benchmark ARGS="latency frames"
benchmark: .venv/.test
	$(BIN)/python -m benchmarks $(ARGS)

docs: .venv/.test
	$(BIN)/python -m docs.pages

# Before a commit: format the code, clear the notebooks' outputs, and release any homework that changed.
tidy: .venv/.test
	$(BIN)/nbstripout --keep-id chapters/*.ipynb chapters/homework/*.ipynb
	$(BIN)/ruff format .
	$(MAKE) $(patsubst chapters/homework/%,released/%,$(wildcard chapters/homework/*.ipynb))

released/%.ipynb: chapters/homework/%.ipynb
	$(BIN)/coursekit homework release $< --out released

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("coursekit needs Python 3.11 or later. Name one like this: make start PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.course: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --editable .
	@touch $@

.venv/.test: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --editable ".[test]"
	@touch $@ .venv/.course
