PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
SPEC ?= specs/shear-wall-building.yaml

RUST_SOURCES := Cargo.toml Cargo.lock $(shell find rust -name '*.rs' -o -name Cargo.toml)

.PHONY: run test lint format build bench interop install-check docs clean

run: build
	$(BIN)/pyfrag run $(SPEC)

test: build
	cargo test --locked -p pyfrag-core
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4

lint: build
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	cargo fmt --all --check
	PYO3_PYTHON=$(abspath $(BIN)/python) cargo clippy --locked --workspace --all-targets -- -D warnings

format: build
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	cargo fmt --all

build: $(VENV)/built

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/built: pyproject.toml $(RUST_SOURCES) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev,testing,cluster]"
	$(BIN)/python -m compileall -q pyfrag
	touch $@

docs: build
	$(BIN)/python docs/generate.py

# OpenSeesPy needs the system's BLAS and LAPACK; on Debian, libblas3 and liblapack3.
.venv-bench/built:
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/python -m pip install --quiet openseespy==3.7.1.2 openseespylinux==3.7.1.2
	touch $@

bench: build .venv-bench/built
	$(BIN)/python benchmarks/kernel.py --peer .venv-bench/bin/python $(if $(BASELINE),--baseline $(BASELINE))
	$(BIN)/python benchmarks/frames.py --peer .venv-bench/bin/python
	$(BIN)/python benchmarks/studies.py --peer .venv-bench/bin/python $(if $(RECORDS),--records $(RECORDS))

interop: build .venv-bench/built
	$(BIN)/python tests/interop/run.py
	$(BIN)/python tests/interop/run_opensees.py .venv-bench/bin/python

install-check: build
	$(BIN)/python tests/installation/run.py

clean:
	rm -rf $(VENV) .venv-* target dist pyfrag/_core.*.so pyfrag/_core.pyd
