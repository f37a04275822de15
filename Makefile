PYTHON ?= python3
VENV ?= .venv
BIN ?= $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
# Further flags for the command, as in `make extract ARGS=--strict`.
ARGS ?=
# The commit whose normalized/ `make diff` compares with.
BASE ?= HEAD

.PHONY: extract test lint diff fetch watch bench docs

extract: $(VENV)/.run
	$(BIN)/jma-criteria extract $(ARGS)

test: $(VENV)/.dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 8 --dist worksteal $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

# Outside a git checkout, the normalized/ on disk is the old side. A file that fails does not hold up the report.
diff: $(VENV)/.run
	rm -rf build/base build/diff
	mkdir -p build/base
	if git rev-parse --git-dir >/dev/null 2>&1; \
	then git archive --output build/base.tar "$(BASE)" normalized && tar -xf build/base.tar -C build/base; \
	else cp -R normalized build/base/; fi
	$(BIN)/jma-criteria extract --out build/fresh; status=$$?; [ $$status -le 1 ] || exit $$status; \
	$(BIN)/jma-criteria diff build/base/normalized build/fresh --out build/diff $(ARGS) && exit $$status

fetch: $(VENV)/.run
	$(BIN)/jma-criteria fetch $(ARGS)

watch: $(VENV)/.run
	@$(BIN)/jma-criteria watch $(ARGS)

bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks $(ARGS)

docs: $(VENV)/.run
	$(BIN)/python docs/build_dictionary.py

$(VENV)/.run: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python scripts/install.py ocr
	touch $@

$(VENV)/.dev $(VENV)/.bench: $(VENV)/.%: $(VENV)/.run
	$(BIN)/python scripts/install.py $*
	touch $@
