PYTHON := .venv/bin/python
EXAMPLE := build/example
PROFILE := build/profile
PLUGINS ?= $(HOME)/.local/share/QGIS/QGIS3/profiles/default/python/plugins
export QT_QPA_PLATFORM ?= offscreen

.PHONY: run test lint bench verify docs zip install setup

# The example basin through qgis_process, in a QGIS profile of its own.
run: export QGIS_CUSTOM_CONFIG_PATH := $(CURDIR)/$(PROFILE)
run: setup
	$(PYTHON) tools/package.py --into $(PROFILE)/profiles/default/python/plugins
	tools/qgis-process plugins enable streambank_stability >/dev/null 2>&1 || true
	$(PYTHON) -m streambank_stability.resources.example_basin $(EXAMPLE)
	tools/qgis-process run streambank:mapbanks -- STREAMS=$(EXAMPLE)/streams.gpkg \
		DEM=$(EXAMPLE)/dem.tif SOILS=$(EXAMPLE)/soils.gpkg SPACING=5 \
		HGS_OLF=$(EXAMPLE)/wet.olf.dat HGS_PM=$(EXAMPLE)/wet.pm.dat \
		OUTPUT=$(EXAMPLE)/banks.gpkg BANK_LINES=$(EXAMPLE)/banks.gpkg FOOTPRINTS=$(EXAMPLE)/banks.gpkg
	$(PYTHON) tools/example_picture.py $(EXAMPLE)
	@echo "Result: $(EXAMPLE)/banks.gpkg    Map: $(EXAMPLE)/map.png"

# Two processes, since each compiles the kernels anew. A file stays in one, with its fixtures.
test: setup
	$(PYTHON) -m pytest -q -n 2 --dist loadfile

lint: setup
	tools/lint.sh

bench: setup
	$(PYTHON) benchmarks/run.py $(ONLY)

# Regenerate the table of docs/verification.md.
verify: setup
	$(PYTHON) benchmarks/verify.py

# Regenerate docs/reference.md.
docs: setup
	$(PYTHON) tools/reference.py

zip:
	python3 tools/package.py

install:
	tools/setup.sh --qgis-only
	python3 tools/package.py --into "$(PLUGINS)"
	tools/qgis-process plugins enable streambank_stability >/dev/null 2>&1 || true
	@echo 'In QGIS, tick "Streambank Stability" under Plugins > Manage and Install Plugins.'

setup:
	@tools/setup.sh
