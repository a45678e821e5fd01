PYTHON ?= python3
WINDOWS_PYTHON ?= 3.11
BIN := .venv/bin
PIP := -m pip install -q --disable-pip-version-check
ENGINE := $(shell find cspl -name '*.pxd')
ENGINE += $(wildcard $(ENGINE:.pxd=.py))

# Prints the requirements in pyproject.toml, with those of its extras: the one place that lists them.
REQUIREMENTS = $(BIN)/python -c "import tomllib; project = tomllib.load(open('pyproject.toml', 'rb'))['project']; \
	print(*project['dependencies'], *(name for group in project['optional-dependencies'].values() \
	for name in group if not name.startswith('cspl[')), sep='\n')"
newest = $$(ls -t dist/$(1) | head -1)
PYTEST = -m pytest -q -rs -n auto --dist worksteal

# Without its bytecode, cspl takes twice as long to start.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint build test-lowest test-sanitized test-windows wheels wheel-plain wheel-windows bench clean

# A*-GAC is plain Python, so the first answer waits for no compiler.
run: .venv/.installed
	$(BIN)/cspl solve problems/graphs/map-50.txt -k 4 --search astar
	@test -e .venv/.built || echo "Next: 'make build' compiles the fast engine, which takes about a minute."

test: build .venv/.development
	$(BIN)/python $(PYTEST)

lint: .venv/.development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

build: .venv/.built

# The tests, with the lowest declared version of every dependency, and the engine built by the lowest Cython.
test-lowest: | $(BIN)/python
	$(call copy,lowest)
	$(BIN)/python -m venv build/lowest/.venv
	$(REQUIREMENTS) | sed 's/^\([A-Za-z-]*\)>=\([0-9.]*\)[^;]*/\1==\2/' > build/lowest/requirements.txt
	cd build/lowest && $(BIN)/python $(PIP) wheel -r requirements.txt
	cd build/lowest && $(BIN)/python $(PIP) --no-build-isolation --no-deps -e . && $(BIN)/python $(PYTEST)

# The engine's tests, in a build that stops at the first read or write out of bounds. It needs GCC.
test-sanitized: .venv/.development
	$(call copy,sanitized)
	cd build/sanitized && CSPL_BUILD=sanitized ../../$(BIN)/python setup.py -q build_ext --inplace
	cd build/sanitized && LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc \
		../../$(BIN)/python $(PYTEST) tests/engine --ignore=tests/engine/test_builds.py

# The tests, on the wheel for Windows, under Wine. TESTS picks some of them.
# Later versions of Python ask Windows about itself in a way that crashes Wine 8.
test-windows:
	@command -v wine >/dev/null || { echo "This needs Wine: apt-get install wine64 wine"; exit 2; }
	$(MAKE) wheel-windows WINDOWS_PYTHON=3.11
	scripts/test_windows.sh $(BIN)/python build/windows/python3.11 $(call newest,*-cp311-win_amd64.whl) $(TESTS)

# A source archive in dist/, a wheel with the compiled engine for this system, and one without it for any system.
# For other systems, pyproject.toml has the settings of cibuildwheel.
wheels: wheel-plain
	CSPL_BUILD=required $(BIN)/python -m pip wheel -q --no-deps --no-cache-dir -w dist $(call newest,*.tar.gz)

wheel-plain: | $(BIN)/python
	$(BIN)/python $(PIP) build
	CSPL_BUILD=plain $(BIN)/python -m build >/dev/null

# For those who have Windows and no compiler. WINDOWS_PYTHON is their version of Python.
wheel-windows: wheel-plain | build/windows/python$(WINDOWS_PYTHON)
	@command -v x86_64-w64-mingw32-gcc >/dev/null || { echo "This needs the package gcc-mingw-w64-x86-64-win32"; exit 2; }
	$(BIN)/python $(PIP) wheel $$($(REQUIREMENTS) | grep -E '^(Cython|setuptools)')
	$(BIN)/python scripts/windows_wheel.py $(call newest,*-any.whl) build/windows/python$(WINDOWS_PYTHON)

build/windows/python%:
	micromamba create -y -q -p $(abspath $@) --platform win-64 -c conda-forge python=$*

# The race times an ordinary install, in an environment of its own that also holds the peers from PyPI.
# DATA names a folder with the public graphs; rows that need one are skipped without it.
bench: | $(BIN)/python
	$(BIN)/python -m venv .venv/bench
	.venv/bench/bin/python $(PIP) . ortools python-constraint2
	.venv/bench/bin/python benchmarks/race.py $(SUITE) $(if $(DATA),--data $(DATA)) --cspl .venv/bench/bin/cspl

clean:
	rm -rf build dist .venv/.built
	find cspl -name '*.so' -delete

$(BIN)/python:
	@echo "Making the environment .venv"
	@$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml setup.py | $(BIN)/python
	@echo "Installing cspl and its dependencies into .venv"
	@CSPL_BUILD=plain $(BIN)/python $(PIP) -e .
	@$(BIN)/python -m compileall -q -j 0 cspl viewer grammar
	@touch $@

.venv/.built: .venv/.installed $(ENGINE)
	@$(BIN)/python $(PIP) $$($(REQUIREMENTS) | grep -E '^(Cython|setuptools)')
	@$(BIN)/python setup.py -q build_ext --inplace
	@touch $@

.venv/.development: .venv/.installed
	@echo "Installing the tools for tests into .venv"
	@$(REQUIREMENTS) > .venv/requirements.txt
	@$(BIN)/python $(PIP) -r .venv/requirements.txt
	@touch $@

# Copies the sources, with nothing built, to a fresh folder under build/.
define copy
	rm -rf build/$(1) && mkdir -p build/$(1)
	git ls-files -co --exclude-standard | tar cf - -T - | tar xf - -C build/$(1)
endef
