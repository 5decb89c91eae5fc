PYTHON ?= python3
CORES ?= all
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)
# Without byte code, every job compiles the Python that it imports.
unexport PYTHONDONTWRITEBYTECODE

SNAKEMAKE := "$(BIN)/snakemake" --logger edgechaos --cores $(CORES)
# The survey needs a folder of models, and so has a target of its own.
STUDIES := $(filter-out survey,$(basename $(notdir $(wildcard workflow/rules/studies/*.smk))))
READY := .venv/ready
# Never built from source: llvmlite alone would need LLVM.
COMPILED := llvmlite,numba,numpy,scipy,pandas,pyarrow,matplotlib,contourpy,kiwisolver,pillow,pydantic-core,rpds-py
define NO_WHEELS

The pinned packages could not be installed; pip's reason is above.
If it found no matching version, there are no wheels for this Python or this system.
  Too new a Python:        rm -rf .venv && make PYTHON=python3.13
  Intel macOS, old glibc:  use another machine, or a container with glibc 2.28 or later
See "Platforms" in docs/running.md.
endef
export NO_WHEELS

.PHONY: quick figures studies $(STUDIES) survey report publish lint test test-slurm test-wheel bench checksums seal tutorial pin

quick: $(READY)
	$(SNAKEMAKE) --configfile config/quick.yaml

figures: $(READY)
	$(SNAKEMAKE)

studies: $(READY)
	$(SNAKEMAKE) $(STUDIES)

$(STUDIES): $(READY)
	$(SNAKEMAKE) $@

survey: $(READY)
	$(SNAKEMAKE) --configfile config/survey.yaml $(if $(MODELS),--config "wirings=$(MODELS)")

# Of CONFIG if given; else of the full run, or of the quick one if that is all there is.
CONFIG ?= $(if $(wildcard results/paper),config/config.yaml,$(if $(wildcard results/quick),config/quick.yaml,config/config.yaml))
report: $(READY)
	$(SNAKEMAKE) --configfile $(CONFIG)
	$(SNAKEMAKE) --configfile $(CONFIG) --report report.html

publish: $(READY)
	"$(BIN)/python" docs/publish.py $(if $(MODELS),"$(MODELS)")

lint: $(READY)
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/snakefmt" --check Snakefile workflow/rules

test: lint
	"$(BIN)/pytest" -n 2 --dist loadfile --no-loadscope-reorder

test-slurm: $(READY)
	"$(BIN)/pytest" -m slurm tests/test_slurm.py

test-wheel: $(READY)
	"$(BIN)/pytest" -m wheel tests/test_wheel.py

bench: $(READY)
	"$(BIN)/python" -m benchmarks $(ONLY)

checksums seal: $(READY)
	"$(BIN)/python" tests/checksums.py

tutorial: $(READY)
	"$(BIN)/python" tests/tutorial.py

pin:
	uv pip compile --universal --generate-hashes --python-version 3.11 --no-header \
		envs/requirements.in -o envs/requirements.txt

$(READY): envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "edgechaos needs Python 3.11 or later: make PYTHON=python3.11")'
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	"$(BIN)/python" -m pip install --quiet --only-binary $(COMPILED) --require-hashes \
		-r envs/requirements.txt || { echo "$$NO_WHEELS" >&2; exit 1; }
	"$(BIN)/python" -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
