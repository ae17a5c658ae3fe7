# Every target is one Python command, which also works as it stands where there is no make.
PYTHON ?= python3
PY := .venv/bin/python
READY := .venv/.installed
BIOME := npx --yes @biomejs/biome@2.3.8 lint --error-on-warnings
SCRIPTS = $(shell git ls-files "*.js")

.PHONY: book book-without-solutions pyodide live live-without-solutions slides homework mark test lint
.PHONY: live-test library-test oldest-test newest workflow-lint preview refresh pdf browser-test notebook-test wheel-test bench

book: $(READY)
	$(PY) -m booktools html

book-without-solutions: $(READY)
	$(PY) -m booktools html --without-solutions

# make live, or make live PYODIDE=folder. The runtime is checked first, so that a fault shows at once.
RUNTIME = $(if $(PYODIDE),--pyodide "$(PYODIDE)")

pyodide: $(READY)
	$(PY) -m booktools pyodide $(RUNTIME)

live: pyodide book
	$(PY) -m booktools live $(RUNTIME)

live-without-solutions: pyodide book-without-solutions
	$(PY) -m booktools live --without-solutions $(RUNTIME)

slides: book
	$(PY) -m booktools slides

# make homework SEED="a private phrase" STUDENTS=30, or STUDENTS=class.csv; also PROBLEMS=folder LECTURES="1 3"
# The shell reads each from its environment, so that a quote in a phrase is only a letter.
homework: $(READY)
	$(PY) -m booktools homework --seed="$$SEED" --students="$$STUDENTS" \
		--problems="$$PROBLEMS" --lectures="$$LECTURES"

# make mark SEED="the same phrase" SUBMISSIONS=folder
mark: $(READY)
	$(PY) -m booktools mark --seed="$$SEED" --submissions="$$SUBMISSIONS" --students="$$STUDENTS" \
		--problems="$$PROBLEMS"

test: $(READY)
	$(PY) -m pytest -n 2

lint: $(READY)
	$(PY) -m ruff check
	$(PY) -m ruff format --check
	$(PY) -m mypy
	$(BIOME) $(SCRIPTS)
	$(BIOME) --only=correctness/noUndeclaredVariables $(SCRIPTS)

# make preview PAGE=tablets
preview: $(READY)
	$(PY) -m booktools preview $(PAGE)

# make refresh, or make refresh PAGES="tablets model"
refresh: $(READY)
	$(PY) -m booktools refresh $(PAGES)

pdf: $(READY)
	$(PY) -m booktools pdf
	$(PY) -m pytest -m pdf

browser-test: book
	$(PY) -m pytest -m browser -n 2 --dist load

notebook-test: book
	$(PY) -m pytest -m notebooks -n 2 --dist load

live-test: live
	$(PY) -m pytest -m live -n 2

library-test:
	$(PYTHON) -m booktools.library_tests

oldest-test:
	$(PYTHON) -m booktools.library_tests --oldest

# Give .venv the newest releases, without the pins of requirements.txt. Delete .venv to go back.
newest:
	test -x $(PY) || $(PYTHON) -m venv .venv
	$(PY) -m pip install --quiet --upgrade --upgrade-strategy eager -e ".[book,test]"
	touch $(READY)

workflow-lint:
	actionlint

wheel-test: $(READY)
	$(PY) -m pytest -m wheel

bench: $(READY)
	$(PY) -m benchmarks

$(READY): requirements.txt pyproject.toml
	test -x $(PY) || $(PYTHON) -m venv .venv
	$(PY) -m pip install --quiet -r requirements.txt
	$(PY) -m pip install --quiet --no-deps -e .
	touch $@
