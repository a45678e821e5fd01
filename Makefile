PYTHON ?= python3
BIN := .venv/bin
ENGINE := $(shell find cspl/engine -name '*.py' -o -name '*.pxd')

.PHONY: run test lint build bench clean

run: build
	$(BIN)/cspl solve problems/graphs/map-50.txt -k 4 --search astar

test: build .venv/.development
	$(BIN)/python -m pytest -q

lint: .venv/.development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The race times an ordinary install, in an environment of its own that also holds the peers from PyPI.
# DATA names a folder with the public graphs; rows that need one are skipped without it.
bench: | $(BIN)/python
	$(BIN)/python -m venv .venv/bench
	.venv/bench/bin/python -m pip install -q . ortools python-constraint2
	.venv/bench/bin/python benchmarks/race.py $(SUITE) $(if $(DATA),--data $(DATA)) --cspl .venv/bench/bin/cspl

build: .venv/.built

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.built: pyproject.toml setup.py $(ENGINE) | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

# The tools are listed once, in pyproject.toml; installing them apart spares a second compilation.
.venv/.development: pyproject.toml | $(BIN)/python
	$(BIN)/python -c "import tomllib; project = tomllib.load(open('pyproject.toml', 'rb'))['project']; \
	print(*project['dependencies'], *(name for group in project['optional-dependencies'].values() \
	for name in group if not name.startswith('cspl[')), sep='\n')" > .venv/requirements.txt
	$(BIN)/python -m pip install -q -r .venv/requirements.txt
	touch $@

clean:
	rm -rf build dist *.egg-info .venv/.built
	find cspl -name '*.so' -delete
