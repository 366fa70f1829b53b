"""The installed CMake package, used by the example program."""

import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def cmake(*words):
    done = subprocess.run(["cmake", *map(str, words)], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_example_builds_against_the_installed_package(netspread, tmp_path):
    prefix, build = tmp_path / "prefix", tmp_path / "build"
    cmake("--install", Path(netspread.program).parent, "--prefix", prefix)
    cmake("-S", ROOT / "examples" / "cpp", "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}")
    cmake("--build", build)
    printed = subprocess.check_output([build / "outbreak_chance"], text=True)
    job = "simulate barabasi-albert:n=1000,m=3 --beta 0.05 --gamma 0.2 --seed 1"
    summary = netspread.json(*job.split())
    assert f"major outbreak: {summary['major_outbreak']['probability']:g}\n" in printed
    assert (prefix / "bin" / "netspread").is_file()
    refused = subprocess.run([build / "outbreak_chance", "absent.csv"], capture_output=True)
    assert b"absent.csv" in refused.stderr
