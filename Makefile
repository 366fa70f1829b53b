# Everyday commands. `make`, and the targets that only run the program, need no root: they unpack
# missing Debian packages into build/packages. The checks install theirs, saying which.

BUILD_PACKAGES = g++ cmake ninja-build libfmt-dev libhwy-dev libtbb-dev libarchive-dev \
	libpugixml-dev libtomlplusplus-dev nlohmann-json3-dev libcli11-dev libeigen3-dev \
	libspectra-dev libboost-dev zlib1g-dev
TEST_PACKAGES = libgtest-dev libgmock-dev python3-venv python3-dev \
	libopenmpi-dev openmpi-bin strace mold
LINT_PACKAGES = git clang-format clang-22 clang-tidy-22
BENCH_PACKAGES = python3-graph-tool time

JOBS ?= $(shell nproc)
CONFIGURE = cmake -S . -G Ninja --log-level=WARNING $(CMAKE_FLAGS)
CTEST = ctest -j $(JOBS) --output-on-failure --no-tests=error
VENV = .venv/installed

.PHONY: all install demo papers studies outbreaks check test wheel test-wheel picture sanitize \
	races style lint format bench clean test-packages

all:
	@scripts/with-cmake $(CONFIGURE) -B build -DNETSPREAD_UNPACK=ON
	@scripts/with-cmake cmake --build build -j $(JOBS) --target programs

PREFIX ?= $(HOME)/.local
install: all
	@scripts/with-cmake cmake --install build --prefix "$(PREFIX)"

demo: all
	build/netspread simulate barabasi-albert:n=10000,m=3 --model sir --beta 0.05 --gamma 0.2 \
		--infect random:1 --runs 1000 --seed 1 --out build/demo

papers: all
	examples/papers/run

studies: all
	examples/studies/run

outbreaks: all
	examples/outbreaks/run

# The tests that matter to what has changed. FILES="src/model/bind.cpp" names the change instead.
check: $(VENV)
	@scripts/need-packages $(LINT_PACKAGES)
	@$(CONFIGURE) -B build -DNETSPREAD_TESTS=ON -DNETSPREAD_PYTHON=ON >/dev/null
	@JOBS=$(JOBS) .venv/bin/python scripts/check.py $(FILES)

test: $(VENV)
	@$(CONFIGURE) -B build -DNETSPREAD_TESTS=ON -DNETSPREAD_PYTHON=ON
	@cmake --build build -j $(JOBS)
	$(CTEST) --test-dir build
	.venv/bin/pytest -q -rs -n $(JOBS) --dist worksteal tests

# The wheel carries the libraries that it needs. It has the compiler of build/ and a build folder as
# deep, so that with ccache, as in .ci/run, the library is not compiled twice.
wheel: $(VENV)
	rm -rf dist build-wheel/dist
	CXX="$${CXX:-c++}" CMAKE_ARGS="$(CMAKE_FLAGS)" CMAKE_BUILD_PARALLEL_LEVEL=$(JOBS) \
		SKBUILD_BUILD_DIR=build-wheel \
		.venv/bin/pip wheel --quiet --no-deps --no-build-isolation --wheel-dir build-wheel/dist .
	PATH="$(CURDIR)/.venv/bin:$$PATH" auditwheel repair --wheel-dir dist build-wheel/dist/*.whl

# Beside the oldest versions that pyproject.toml allows.
test-wheel: wheel
	set -e; scratch=$$(mktemp -d); trap 'rm -rf "$$scratch"' EXIT; cd "$$scratch"; \
		/usr/bin/python3 -m venv fresh; \
		fresh/bin/pip install --quiet "$(CURDIR)"/dist/*.whl -r "$(CURDIR)/tests/oldest.txt"; \
		fresh/bin/python -I "$(CURDIR)/tests/installed.py"

picture: all
	build/netspread simulate barabasi-albert:n=10000,m=3 --model sir --beta 0.05 --gamma 0.2 \
		--infect random:20 --seed 1 --out build/picture
	sed -n '/^<svg id="curves"/,/^<\/svg>/p' build/picture/report.html > docs/curves.svg

# The tests left out only repeat, on many networks, what others take through the same code.
sanitize: test-packages
	@$(CONFIGURE) -B build/sanitize -DNETSPREAD_TESTS=ON -DNETSPREAD_SANITIZE=ON
	@cmake --build build/sanitize -j $(JOBS) --target test_programs
	$(CTEST) --test-dir build/sanitize -E AgainstManyRuns

races: test-packages
	@$(CONFIGURE) -B build/races -DNETSPREAD_RACES=ON
	@cmake --build build/races -j $(JOBS) --target netspread_cli
	scripts/check-races build/races/netspread

style: $(VENV)
	@scripts/need-packages $(LINT_PACKAGES)
	scripts/check-style

lint: style
	scripts/lint

format: $(VENV)
	@scripts/need-packages $(LINT_PACKAGES)
	git ls-files -co --exclude-standard '*.cpp' '*.hpp' | xargs clang-format -i
	.venv/bin/ruff format --quiet .

# ONLY=discrete runs just bench/bench_discrete.py.
bench: all $(VENV)
	@scripts/need-packages $(BENCH_PACKAGES)
	@$(CONFIGURE) -B build -DNETSPREAD_TESTS=ON -DNETSPREAD_PYTHON=ON
	@cmake --build build -j $(JOBS) --target netspread_python
	.venv/bin/pip install --quiet -r bench/requirements.txt
	.venv/bin/python bench/run.py $(ONLY)

clean:
	rm -rf build build-wheel dist .venv

test-packages:
	@scripts/need-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)

$(VENV): requirements-dev.txt | test-packages
	/usr/bin/python3 -m venv .venv
	.venv/bin/pip install --quiet -r requirements-dev.txt
	@touch $@
