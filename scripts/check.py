"""`make check`: builds and runs the quick tests that matter to some files.

By default those are the files that differ from HEAD, or else the files of the last commit.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
JOBS = os.environ.get("JOBS", "2")
TOOLS = Path(sys.executable).parent

# By the start of a path: folders of C++ tests, and patterns of pytest files.
TESTS_OF = {
    "src/base/": "base formats model cli/test_simulate.py cli/test_escapes.py",
    "src/numerics/": "network theory cli/test_theory.py",
    "src/network/": "network cli/test_generate.py cli/test_info.py cli/test_network_layers.py",
    "src/formats/": "formats cli/test_networks.py cli/test_containers.py cli/test_repeated_rows.py",
    "src/model/": "model simulate cli/test_policy_cases.py cli/test_theory_rich_models.py",
    "src/simulate/": "simulate events cli/test_simulate.py cli/test_policy_cases.py */test_step*",
    "src/theory/": "theory commands cli/test_theory*.py",
    "src/decide/": "decide cli/test_decide.py",
    "src/infer/": "infer cli/test_inference*.py",
    "src/options/": "model commands cli/test_policy_cases.py cli/test_inference.py",
    "src/report/": "report commands cli/test_simulate.py cli/test_page.py",
    "src/store/": "commands cli/test_replacing.py cli/test_keeping_work.py cli/test_fitted.py",
    "src/commands/": "commands cli/test_simulate.py cli/test_inference.py",
    "src/study/": "study cli/test_study.py",
    "include/": "cli/test_install.py",
    "cli/": "cli/test_simulate.py cli/test_study.py cli/test_escapes.py",
    "python/": "python/test_*.py",
    "docs/": "cli/test_manual.py python/test_docs.py",
    "README.md": "cli/test_manual.py python/test_docs.py",
    "examples/": "cli/test_example*.py cli/test_papers.py",
    "tests/support/": "base simulate",
}


def git(*words: str) -> list[str]:
    return subprocess.check_output(["git", *words], text=True).splitlines()


def changed_files() -> list[str]:
    files = git("diff", "--name-only", "HEAD") + git("ls-files", "--others", "--exclude-standard")
    return files or git("show", "--name-only", "--format=", "HEAD")


def tests_of(file: str) -> list[str]:
    path = Path(file)
    named = next((names.split() for start, names in TESTS_OF.items() if file.startswith(start)), [])
    if named or path.parts[0] != "tests":
        return named
    if path.suffix == ".py":
        # A helper serves the tests that import it.
        users = [
            each for each in Path("tests").glob("*/test_*.py") if path.stem in each.read_text()
        ]
        return [str(each.relative_to("tests")) for each in [path, *users] if "test_" in each.name]
    return [path.parts[1]] if any(Path("tests", path.parts[1]).glob("*_test.cpp")) else []


def stage(name: str, *words: str | Path, allowed: tuple[int, ...] = (0,)) -> None:
    began = time.monotonic()
    done = subprocess.run(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if done.returncode not in allowed:
        sys.exit(f"{done.stdout}\n{name} failed")
    print(f"{time.monotonic() - began:5.1f} s  {name}", flush=True)


def check_style(files: list[str]) -> None:
    present = [file for file in files if Path(file).exists()]
    if cpp := [file for file in present if file.endswith((".cpp", ".hpp"))]:
        stage("clang-format", "clang-format", "--dry-run", "--Werror", *cpp)
        stage("the order of the folders", "scripts/check-layers")
    if python := [file for file in present if file.endswith(".py")]:
        stage("ruff", TOOLS / "ruff", "check", *python)
        stage("ruff format", TOOLS / "ruff", "format", "--check", *python)


def main() -> None:
    os.chdir(ROOT)
    files = sys.argv[1:] or changed_files()
    check_style(files)
    names = sorted({name for file in files for name in tests_of(file)})
    folders = [name for name in names if "/" not in name]
    modules = sorted({path for name in names if "/" in name for path in Path("tests").glob(name)})
    targets = ["programs", "netspread_python", *(f"{folder}_tests" for folder in folders)]
    stage("build", "cmake", "--build", "build", "-j", JOBS, "--target", *targets)
    if folders:
        wanted = ["-R", f"^({'|'.join(folders)})[.]", "-E", "_slow(/|$)", "--no-tests=error"]
        ctest = ["ctest", "--test-dir", "build", "-j", JOBS, "--output-on-failure"]
        stage(f"C++ tests of {', '.join(folders)}", *ctest, *wanted)
    if modules:
        pytest = [str(TOOLS / "pytest"), "-q", "-n", JOBS, "--dist", "worksteal", "-m", "not slow"]
        only_slow_ones = 5
        title = ", ".join(module.stem for module in modules)
        stage(title, *pytest, *modules, allowed=(0, only_slow_ones))


if __name__ == "__main__":
    main()
