"""Networks as arrays of edges, with nodes numbered from 0, to give to both sides alike."""

import numpy as np
import numpy.typing as npt
import pandas as pd
from harness import SCRATCH, data_file, netspread
from scipy import sparse

Edges = npt.NDArray[np.int64]


def renumbered(edges: Edges) -> Edges:
    return np.unique(edges, return_inverse=True)[1].reshape(edges.shape)


def degrees(edges: Edges) -> npt.NDArray[np.int64]:
    return np.bincount(edges.ravel())


def edges_of(generator: str) -> Edges:
    file = SCRATCH / "generated.csv"
    netspread("generate", generator, "-o", file, repeats=1)
    return renumbered(pd.read_csv(file).dropna().to_numpy(np.int64))


def enron_edges() -> Edges | None:
    """The largest component, or None without the data."""
    file = data_file("email-Enron.txt.gz")
    if file is None:
        return None
    arcs = np.loadtxt(file, dtype=np.int64)
    _, component = sparse.csgraph.connected_components(
        sparse.coo_array((np.ones(len(arcs)), arcs.T))
    )
    inside = component[arcs[:, 0]] == np.bincount(component).argmax()
    return renumbered(arcs[inside & (arcs[:, 0] < arcs[:, 1])])
