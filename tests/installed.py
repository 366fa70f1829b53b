"""The main job, for a fresh environment that holds only the wheel. `make test-wheel` runs it."""

import json
import subprocess
import sys
from pathlib import Path

import netspread as ns

NETWORK = "barabasi-albert:n=10000,m=3"
OPTIONS = {"model": "sir", "beta": 0.05, "gamma": 0.2, "infect": "random:5", "seed": 1}

package = Path(ns.__file__).parent
assert package.is_relative_to(sys.prefix), package
assert (package / "py.typed").exists() and (package / "_commands.pyi").exists()

command = [Path(sys.executable).with_name("netspread"), "simulate", NETWORK, "--json"]
printed = subprocess.check_output(command + [f"--{k}={v}" for k, v in OPTIONS.items()])
result = ns.simulate(NETWORK, **OPTIONS)
assert result.summary == json.loads(printed)
result.save("flu")
assert ns.load("flu").nodes.equals(result.nodes)

mapped = Path("/proc/self/maps").read_text().split()
libraries = [path for path in mapped if "libtbb" in path or "libarchive" in path]
assert libraries and all(Path(path).is_relative_to(sys.prefix) for path in libraries), libraries
print(result)
