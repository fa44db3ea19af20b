PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --constraint constraints.txt
BIOME := npx --yes --prefer-offline @biomejs/biome@2.6.9

.PHONY: demo test lint format neo4j bench bench-truth

demo: .venv/installed
	$(BIN)/crowdpath demo $(ARGS)

test: .venv/installed-dev
	$(BIN)/pytest $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIOME) check

format: .venv/installed-dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	$(BIOME) check --write

neo4j: .venv/installed
	$(BIN)/python -m devtools.neo4j_server $(ARGS)

# `make bench VENUE=folder` measures that venue. Without one, it makes the paper's synthetic venue.
VENUE ?= .venv/synthetic
bench: .venv/installed-dev | $(VENUE)
	$(BIN)/python -m benchmarks.routing $(VENUE)

# Scores the forecasts and routes on simulated crowds whose truth is known.
bench-truth: .venv/installed-truth
	$(BIN)/python -m benchmarks.truth $(ARGS)

.venv/synthetic: | .venv/installed
	$(BIN)/crowdpath generate $@

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable '.[dev]'
	touch .venv/installed $@

.venv/installed-truth: .venv/installed-dev
	$(INSTALL) --editable '.[dev,truth]'
	touch $@
