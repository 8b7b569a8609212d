PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
OLDEST := .venv/oldest
RERUNS := tests/notebook/test_reruns.py
export PATH := $(CURDIR)/$(BIN):$(PATH)

# Every NAME=VALUE on the command line goes to the notebooks, which refuse names they do not know.
GIVEN := $(foreach name,$(filter-out PYTHON,$(.VARIABLES)),\
	$(if $(findstring command line,$(origin $(name))),$(name)))
OVERRIDES := $(foreach name,$(GIVEN),'$(name)=$(subst ','\'',$(value $(name)))')

.PHONY: reproduce test lint test-code test-wheel test-notebooks test-reruns test-oldest lab refresh api site bench coverage

reproduce: $(READY)
	$(BIN)/python tools/notebooks.py reproduce $(OVERRIDES)

refresh: $(READY)
	$(BIN)/python tools/notebooks.py refresh $(OVERRIDES)

# The parts are independent, so `make -j2 test` runs them side by side.
test: lint test-code test-wheel test-notebooks test-reruns

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

test-code: $(READY)
	$(BIN)/pytest -q --ignore=$(RERUNS)

test-reruns: $(READY)
	$(BIN)/pytest -q $(RERUNS)

test-wheel: $(READY)
	bash tools/check_wheel.sh

test-notebooks: $(READY)
	$(BIN)/pytest -q --nbval --nbval-current-env -p no:cacheprovider notebooks/*.ipynb

# Other versions draw figures differently, so the notebooks must run but need not match.
test-oldest: $(READY)
	$(PYTHON) -m venv --clear $(OLDEST)
	$(BIN)/python tools/oldest.py >$(OLDEST)/requirements.txt
	$(OLDEST)/bin/python -m pip install --quiet --disable-pip-version-check \
		--requirement $(OLDEST)/requirements.txt --editable .
	. $(OLDEST)/bin/activate && export NUMBA_CACHE_DIR="$$VIRTUAL_ENV/numba" && pytest -q && \
		pytest -q --nbval-lax --nbval-current-env -p no:cacheprovider notebooks/*.ipynb

api: $(READY)
	$(BIN)/python tools/api_page.py

site: $(READY)
	$(BIN)/python tools/build_site.py

coverage: $(READY)
	$(BIN)/python tools/coverage_study.py

# Served from the root, so that the chapters' links to the manual open.
lab: $(READY)
	$(BIN)/jupyter lab --ContentsManager.preferred_dir=notebooks

bench: $(READY)
	PYTHONPATH=tests $(BIN)/python tests/speed/bench.py $(only)

$(READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Python 3.11 or later is needed: run make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
