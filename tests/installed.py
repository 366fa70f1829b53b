"""The main job, for a fresh environment with the wheel and Matplotlib. See `make test-wheel`."""

import io
import json
import subprocess
import sys
from pathlib import Path

import netspread as ns
import pandas as pd
from matplotlib.figure import Figure

NETWORK = "barabasi-albert:n=10000,m=3"
OPTIONS = {"model": "sir", "beta": 0.05, "gamma": 0.2, "infect": "random:5", "seed": 1}

package = Path(ns.__file__).parent
assert list(package.glob("_core.abi3.*")), "the module is tied to one version of Python"
assert package.is_relative_to(sys.prefix), package
assert (package / "py.typed").exists() and (package / "_commands.pyi").exists()

command = [Path(sys.executable).with_name("netspread"), "simulate", NETWORK, "--json"]
printed = subprocess.check_output(command + [f"--{k}={v}" for k, v in OPTIONS.items()])
result = ns.simulate(NETWORK, **OPTIONS)
assert result.summary == json.loads(printed)
result.save("flu")
assert ns.load("flu").nodes.equals(result.nodes)

edges = pd.DataFrame({"source": ["a", "b", "c"], "target": ["b", "c", "d"], "w": [1.5, 1, 2]})
model = {"gamma": pd.Series(0.2, list("abcd")), "weight": "w", "seed": 1}
seen = pd.DataFrame({"node": ["a", "c"], "time": 3, "state": ["I|R", "S"]})
curve = pd.Series([1, 0, 1], index=[1, 2, 3])
for each in (
    result,
    ns.simulate(edges, beta=0.3, intervene="scale:beta=0.5,at=2", **model),
    ns.info(NETWORK, seed=1),
    ns.threshold(edges, beta=0.3, **model),
    ns.predict(edges, beta=0.3, **model),
    ns.bounds(edges, model="sis", beta=0.3, **model),
    ns.immunize(edges, beta=0.3, budget=1, **model),
    ns.compare(result, "flu"),
    ns.fit(edges, unknown={"beta": (0, 1)}, cases=curve, **model),
    ns.infer(edges, beta=0.3, observed=seen, **model),
):
    assert each.charts and all(len(getattr(each, name)) for name in each.tables)
    for chart in each.charts:
        each.plot(chart, ax=Figure().subplots()).figure.savefig(io.BytesIO())

mapped = Path("/proc/self/maps").read_text().split()
libraries = [path for path in mapped if "libtbb" in path or "libarchive" in path]
assert libraries and all(Path(path).is_relative_to(sys.prefix) for path in libraries), libraries
print(result)
