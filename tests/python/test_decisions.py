"""immunize() and influence() give back the user's own labels, ready for simulate()."""

import netspread as ns
import networkx as nx
import pytest

SIR = {"beta": 0.2, "gamma": 0.4, "runs": 200, "seed": 3}


@pytest.mark.parametrize(("command", "option"), [(ns.immunize, "immune"), (ns.influence, "infect")])
def test_the_choice_goes_back_into_simulate(command, option):
    graph = nx.grid_2d_graph(5, 5)
    result = command(graph, budget=3, rules=["degree", "random"], **SIR)
    chosen = result.summary["nodes"]
    assert len(chosen) == 3
    assert all(node in graph for node in chosen)
    assert list(result.nodes.index) == chosen
    assert set(result.budgets["rule"]) == {"chosen", "degree", "random"}
    again = ns.simulate(graph, **SIR, **{option: chosen})
    assert again.summary["ever_infected"]["mean"] == result.summary["ever_infected"]["mean"]
    assert result.plot().get_title().endswith("against budget")
