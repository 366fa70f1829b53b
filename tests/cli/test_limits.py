"""Large requests take linear work, or are refused before they take the memory."""

import resource


def capped(gigabytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (gigabytes << 30, gigabytes << 30))


def test_lanes_is_refused_before_it_takes_the_memory(netspread, tmp_path):
    states = [f"A{i}" for i in range(32)]
    reactions = ["A0 + A1 -> A1 + A1 : 0.1"] + [f"A{i} -> A{i + 1} : 0.1" for i in range(1, 31)]
    (tmp_path / "long.toml").write_text(f"states = {states}\nreactions = {reactions}\n")
    words = "simulate lattice:width=1000,height=1000 --model long.toml --engine lanes --threads 2"
    assert "--engine lanes would need 5." in netspread.refusal(*words.split(), preexec_fn=capped(4))


def test_ten_thousand_groups_fit_in_little_memory(netspread, tmp_path):
    rows = [f"{node},g{node // 2}" for node in range(20_000)]
    (tmp_path / "groups.csv").write_text("\n".join(["node,g", *rows]))
    words = "regular:n=20000,degree=4 --nodes groups.csv --group-by g --gamma 0.1 --threads 1"
    for command, key in [
        ("predict --beta 0.05 --method individual", "groups"),
        ("calibrate --target 0.2", "achieved"),
    ]:
        summary = netspread.json(*command.split(), *words.split(), preexec_fn=capped(1))
        assert len(summary[key]) == 10_000
