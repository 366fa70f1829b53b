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


def test_a_list_brings_its_draw_of_a_generated_network():
    network, flu = "erdos-renyi:n=200,degree=6", {"beta": 0.1, "gamma": 0.2, "runs": 8}
    plan = ns.immunize(network, budget=10, objective="r0", **flu)
    for nodes in (
        plan,
        plan.summary["nodes"],
        plan.nodes.index,
        plan.nodes.index[:5],
        [plan.nodes.index, "random:1"],
    ):
        found = ns.simulate(network, immune=nodes, **flu)
        assert found.summary["drawn_once"] == plan.summary["drawn_once"]
        with pytest.raises(ns.InputError, match="another draw"):
            ns.simulate(network, immune=nodes, seed=plan.summary["seed"] + 1, **flu)


def test_a_list_brings_its_draw_into_a_study(tmp_path):
    flu = {"network": "regular:n=300,degree=4", "beta": 0.3, "gamma": 0.2, "infect": ["7"]}
    ns.immunize(**flu, budget=4, rules="none", runs=8).save(tmp_path / "plan")
    ns._chosen.RECENT.clear()
    ring = ns.load(tmp_path / "plan").summary["nodes"]
    assert ns.run(flu | {"immune": ring}).summary["ever_infected"]["mean"] == 1
    swept = ns.run(flu | {"sweep": {"immune": [ring, "top:1"]}}).sweep
    assert swept.filter(like="ever_infected").iloc[0, 0] == 1
    with pytest.raises(ns.InputError, match="another draw"):
        ns.run(flu | {"immune": ring, "sweep": {"seed": [1, 2]}})
