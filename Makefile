PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
OLDEST := .venv/oldest
RERUNS := tests/notebook tests/promises tests/cli tests/test_manual.py
SITE_TESTS := tests/test_site.py
export PATH := $(CURDIR)/$(BIN):$(PATH)
# Each run of pytest would otherwise spend seconds on rewriting its plugins again.
unexport PYTHONDONTWRITEBYTECODE

# Every NAME=VALUE on the command line goes to the notebooks, which refuse names they do not know.
GIVEN := $(foreach name,$(filter-out PYTHON,$(.VARIABLES)),\
	$(if $(findstring command line,$(origin $(name))),$(name)))
OVERRIDES := $(foreach name,$(GIVEN),'$(name)=$(subst ','\'',$(value $(name)))')

.PHONY: reproduce test lint test-code test-site test-wheel test-notebooks test-reruns test-oldest test-releases compile lab refresh site bench coverage familywise power

reproduce: $(READY)
	$(BIN)/python tools/notebooks.py reproduce $(OVERRIDES)

refresh: $(READY)
	$(BIN)/python tools/notebooks.py refresh $(OVERRIDES)

# `make -j3 test` runs the parts side by side. The third job fills the gaps on two cores.
test: $(READY) test-wheel compile test-site lint test-notebooks test-code test-reruns

# Once, and not in each of the parts that would start with an empty cache.
compile: $(READY)
	$(BIN)/python -m compileall -q ordinal_lib
	$(BIN)/python -c 'from ordinal_lib.inference import infer; infer.compile_ahead("paper", "targeted")'

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

test-code: compile
	$(BIN)/pytest -q $(addprefix --ignore=,$(RERUNS) $(SITE_TESTS))

test-site: $(READY)
	$(BIN)/pytest -q $(SITE_TESTS)

test-reruns: compile
	$(BIN)/pytest -q $(RERUNS)

test-wheel:
	bash tools/check_wheel.sh $(PYTHON)

test-notebooks: compile
	$(BIN)/pytest -q --nbval --nbval-current-env -p no:cacheprovider notebooks/*.ipynb

test-releases: compile
	ORDINAL_LIB_FULL_RELEASES=1 $(BIN)/pytest -q tests/promises/test_notebooks.py

# Other versions draw figures differently, so the notebooks must run but need not match.
test-oldest: $(READY)
	$(PYTHON) -m venv --clear $(OLDEST)
	$(BIN)/python tools/oldest.py >$(OLDEST)/requirements.txt
	$(OLDEST)/bin/python -m pip install --quiet --disable-pip-version-check \
		--requirement $(OLDEST)/requirements.txt --editable .
	. $(OLDEST)/bin/activate && export NUMBA_CACHE_DIR="$$VIRTUAL_ENV/numba" && pytest -q && \
		pytest -q --nbval-lax --nbval-current-env -p no:cacheprovider notebooks/*.ipynb

site: $(READY)
	$(BIN)/python tools/build_site.py

coverage: $(READY)
	$(BIN)/python tools/coverage_study.py
	$(BIN)/python tools/coverage_of_pairs.py

familywise: $(READY)
	PYTHONPATH=tests $(BIN)/python tools/familywise_error.py

power: $(READY)
	$(BIN)/python tools/power_study.py

# Served from the root, so that the chapters' links to the manual open.
lab: $(READY)
	$(BIN)/jupyter lab --ContentsManager.preferred_dir=notebooks

bench: $(READY)
	PYTHONPATH=tests $(BIN)/python tests/speed/bench.py $(only)

$(READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Python 3.11 or later is needed: run make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@# Twice as quick as Python 3.11's own pip, which compiles every package's tests, on one core.
	$(BIN)/python -m pip install --quiet --upgrade pip
	$(BIN)/python -m pip install --quiet --no-compile --editable '.[dev]'
	$(BIN)/python -m compileall -qq -j0 -x /tests/ .venv/lib || true
	touch $@
