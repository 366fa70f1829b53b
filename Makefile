# Everyday commands. Each installs the Debian packages that it lacks, saying which.

BUILD_PACKAGES = g++ cmake ninja-build libfmt-dev libhwy-dev libtbb-dev libarchive-dev \
	libpugixml-dev libtomlplusplus-dev nlohmann-json3-dev libcli11-dev libeigen3-dev \
	libspectra-dev libboost-dev zlib1g-dev
TEST_PACKAGES = libgtest-dev libgmock-dev librapidcheck-dev python3-venv python3-dev \
	libopenmpi-dev openmpi-bin
LINT_PACKAGES = git clang-format clang-tidy-22
BENCH_PACKAGES = python3-graph-tool time

JOBS ?= $(shell nproc)
CONFIGURE = cmake -S . -G Ninja --log-level=WARNING $(CMAKE_FLAGS)
VENV = .venv/installed

.PHONY: all demo papers test sanitize lint format bench clean test-packages

all:
	@scripts/need-packages $(BUILD_PACKAGES)
	@$(CONFIGURE) -B build
	@cmake --build build -j $(JOBS) --target programs

demo: all
	build/netspread simulate barabasi-albert:n=10000,m=3 --model sir --beta 0.05 --gamma 0.2 \
		--infect random:1 --runs 1000 --seed 1 --out build/demo

papers: all
	examples/papers/run

test: $(VENV)
	@$(CONFIGURE) -B build -DNETSPREAD_TESTS=ON -DNETSPREAD_PYTHON=ON
	@cmake --build build -j $(JOBS)
	ctest --test-dir build -j $(JOBS) --output-on-failure
	.venv/bin/pytest -q -rs tests

sanitize: test-packages
	@$(CONFIGURE) -B build/sanitize -DNETSPREAD_TESTS=ON -DNETSPREAD_SANITIZE=ON
	@cmake --build build/sanitize -j $(JOBS)
	ctest --test-dir build/sanitize -j $(JOBS) --output-on-failure

lint: $(VENV)
	@scripts/need-packages $(LINT_PACKAGES)
	scripts/lint

format: $(VENV)
	@scripts/need-packages $(LINT_PACKAGES)
	git ls-files -co --exclude-standard '*.cpp' '*.hpp' | xargs clang-format -i
	.venv/bin/ruff format --quiet .

# ONLY=discrete runs just bench/bench_discrete.py.
bench: all $(VENV)
	@scripts/need-packages $(BENCH_PACKAGES)
	@$(CONFIGURE) -B build -DNETSPREAD_TESTS=ON
	.venv/bin/python bench/run.py $(ONLY)

clean:
	rm -rf build .venv

test-packages:
	@scripts/need-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)

$(VENV): requirements-dev.txt | test-packages
	/usr/bin/python3 -m venv .venv
	.venv/bin/pip install --quiet -r requirements-dev.txt
	@touch $@
