PYTHON ?= python3
VENV := .venv
PEERS := .venv-peers
SIMALIGN := .venv-simalign
AXE_VERSION := 4.14.1
AXE := $(VENV)/axe-$(AXE_VERSION)
LOWEST := .venv-lowest
STUDIO := .venv-label-studio
READERS := .venv-readers
INSTALL := $(VENV)/bin/python -m pip install --quiet --constraint constraints.txt
DATA = "$(or $(GOLD_DATA),$(error Usage: make $@ GOLD_DATA=FOLDER))"
TASKS = "$(or $(TASK_DATA),$(error Usage: make $@ TASK_DATA=FOLDER))"

.PHONY: serve serve-any install test test-bounds test-lowest lint starter label-studio readers fit bench
.PHONY: bench-encoders bench-models bench-noise bench-phrases bench-projection bench-scaling
.PHONY: bench-score bench-sentences bench-service bench-spans bench-speed bench-tags bench-tricks bench-tuning

# Options go in ARGS, as in: make serve ARGS="--models mine --port 9000"
serve: install
	exec $(VENV)/bin/wordalign serve $(ARGS)

# Also serves the model `any`, for any two languages. The first run downloads its encoder.
serve-any: $(VENV)/installed-encoder
	exec $(VENV)/bin/wordalign serve --encoder fast $(ARGS)

install: $(VENV)/installed

# The kernels compile on one core while the other installs the test tools. Most installed modules
# are never imported, so Python compiles those that are, once, and pip none.
test: export PIP_COMPILE = 0
test: export PYTHONDONTWRITEBYTECODE =
test: install
	$(VENV)/bin/python -m app.process.precompile &
	$(MAKE) --no-print-directory $(VENV)/installed-test $(if $(shell command -v npm),$(AXE))
	$(VENV)/bin/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

# Kernels check no index, so a buffer that is too short may pass unnoticed. Here they do. They have
# a cache of their own, since nothing tells them from the usual ones.
test-bounds: $(VENV)/installed-test
	NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=$(abspath build/checked-kernels) \
		$(VENV)/bin/python -m pytest --numprocesses 2 --dist loadfile tests/wordalign tests/trainer

# With the oldest release of each dependency that pyproject.toml allows. The tests that are left
# out need tools that would bring newer ones.
test-lowest: $(LOWEST)/installed
	$(LOWEST)/bin/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile \
		--ignore tests/app/web --ignore tests/app/service/test_any_request.py \
		--ignore tests/app/annotation/test_doccano.py $(ARGS)

lint: $(VENV)/installed-dev
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports

bench: $(VENV)/installed-dev $(PEERS)/installed
	$(VENV)/bin/python -m benchmarks $(DATA) $(PEERS) docs/accuracy-and-time.png $(if $(TASK_DATA),--others $(TASKS)/links)

bench-speed: $(VENV)/installed-dev
	$(VENV)/bin/python -m benchmarks.speed $(DATA) $(or $(COMMIT),$(error Name the COMMIT to compare with))

bench-scaling: $(VENV)/installed-dev
	$(VENV)/bin/python -m benchmarks.scaling $(DATA)

bench-service: $(VENV)/installed-dev
	$(VENV)/bin/python -m benchmarks.service $(DATA)

bench-phrases: $(VENV)/installed-dev $(PEERS)/installed
	$(VENV)/bin/python -m benchmarks.phrases $(DATA) $(PEERS)

bench-spans: $(VENV)/installed-dev $(PEERS)/installed $(SIMALIGN)/installed
	$(VENV)/bin/python -m benchmarks.spans $(TASKS) --encoder fast --eflomal $(PEERS) --simalign $(SIMALIGN)

bench-projection: $(VENV)/installed-dev $(PEERS)/installed
	$(VENV)/bin/python -m benchmarks.projection $(DATA) $(PEERS)

bench-tags: $(VENV)/installed-dev $(PEERS)/installed $(SIMALIGN)/installed
	$(VENV)/bin/python -m benchmarks.tags $(TASKS) --left-out --eflomal $(PEERS) --simalign $(SIMALIGN)

bench-sentences: $(VENV)/installed-dev $(PEERS)/installed
	$(VENV)/bin/python -m benchmarks.sentences $(TASKS) $(PEERS) $(ARGS)

bench-score: $(VENV)/installed-dev
	$(VENV)/bin/python -m benchmarks.score $(DATA) $(TYPE)

bench-tricks: $(VENV)/installed-dev
	$(VENV)/bin/python -m benchmarks.tricks $(DATA)

bench-tuning: $(VENV)/installed-dev $(SIMALIGN)/installed
	$(VENV)/bin/python -m benchmarks.tuning $(DATA) $(SIMALIGN) docs/corrected-pairs.png

bench-encoders: $(VENV)/installed-dev
	$(VENV)/bin/python -m benchmarks.tuning.encoders $(DATA) $(TASKS)

bench-noise: $(VENV)/installed-dev
	$(VENV)/bin/python -m benchmarks.score.noise $(TASKS)

bench-models: $(VENV)/installed-dev
	$(VENV)/bin/python -m benchmarks.family $(DATA)

# As in: make fit GOLD_DATA=FOLDER SCRIPT=pair_score ARGS="--type ibm1"
fit: $(VENV)/installed-dev
	$(VENV)/bin/python -m benchmarks.fitting.$(or $(SCRIPT),$(error Name a SCRIPT of benchmarks/fitting)) $(DATA) $(ARGS)

starter: $(VENV)/installed-dev
	$(VENV)/bin/python -m models.build_starter

# Drives the real Label Studio in the Chromium on PATH.
label-studio: $(VENV)/installed-test $(STUDIO)/installed
	LABEL_STUDIO=$(STUDIO)/bin/label-studio $(VENV)/bin/python -m pytest tests/app/annotation/real_label_studio.py $(ARGS)

$(STUDIO)/installed:
	$(PYTHON) -m venv $(STUDIO)
	$(STUDIO)/bin/python -m pip install --quiet label-studio==1.23.2
	@touch $@

# Other tools read what `wordalign project` writes. Their pins differ from ours.
readers: $(READERS)/installed
	$(READERS)/bin/python -m pytest tests/trainer/data_sets/real_readers.py $(ARGS)

$(READERS)/installed: pyproject.toml
	$(PYTHON) -m venv $(READERS)
	$(READERS)/bin/python -m pip install --quiet --editable . pytest pytest-xdist hypothesis \
		spacy==3.8.21 datasets==5.2.0 nltk==3.10.4 conllu==6.1.1 seqeval==1.2.2 label-studio-sdk==2.1.2
	@touch $@

# The pip that comes with Python 3.11 takes twice as long.
$(VENV)/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "wordalign needs Python 3.11 or later. Name one with PYTHON=.")'
	$(PYTHON) -m venv --upgrade-deps $(VENV) || { rm -rf $(VENV); exit 1; }

$(VENV)/installed: pyproject.toml constraints.txt | $(VENV)/pyvenv.cfg
	$(INSTALL) --editable .
	@touch $@

$(VENV)/installed-%: pyproject.toml constraints.txt | $(VENV)/pyvenv.cfg
	$(INSTALL) --editable '.[$*]'
	@touch $@ $(VENV)/installed

# pip cannot choose the oldest releases. The tests' own tools must then leave them as they are.
$(LOWEST)/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python -m pip install --quiet --constraint constraints.txt uv
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct \
		--editable '.[bleu,dask,encoder,parquet,plot,postgres]'
	$(LOWEST)/bin/uv pip freeze --quiet --python $(LOWEST) --exclude-editable > $(LOWEST)/oldest.txt
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST) --constraint $(LOWEST)/oldest.txt \
		aiohttp hatchling httpx hypothesis kubernetes-validate pytest pytest-xdist requests translate-toolkit
	@touch $@

# The page's accessibility tests skip without it.
$(AXE): | $(VENV)/pyvenv.cfg
	npm install --prefix $(VENV) --no-save --ignore-scripts --no-audit --no-fund axe-core@$(AXE_VERSION)
	@touch $@

$(PEERS)/installed: benchmarks/peers.txt
$(SIMALIGN)/installed: benchmarks/tuning/peers.txt
$(PEERS)/installed $(SIMALIGN)/installed:
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --requirement $^
	@touch $@
