"""The rows of one pair are independent contacts."""

import math

import pytest

RUNS = 40_000
RATES = "--time continuous --infectious-period fixed:1"
DELAYED = "--time continuous --transmission-delay fixed:1 --infectious-period fixed:1.5"
STEPS = "--gamma 1"
UNEVEN = "a,b,0.5,1 a,b,0.2,2"


def simulation(folder, rows, options):
    (folder / "rows.csv").write_text("\n".join(["source,target,p,w", *rows.split()]))
    return f"simulate rows.csv --beta column:p --infect nodes:a --seed 1 {options}".split()


@pytest.mark.parametrize(
    ("rows", "options", "chance"),
    [
        ("a,b,0.5,1 a,b,0.5,1", f"{RATES} --weight w", 1 - math.exp(-1)),
        ("a,b,0.5,1 a,b,0.5,1", f"{RATES} --weight count", 1 - math.exp(-1)),
        (UNEVEN, RATES, 1 - math.exp(-0.7)),
        (UNEVEN, f"{RATES} --weight w --susceptibility 0.5", 1 - math.exp(-0.45)),
        ("a,b,0.5,2 b,a,0.5,2", f"{RATES} --weight w", 1 - math.exp(-1)),
        ("a,b,0.5,1 b,a,0.2,1", f"{RATES} --weight w", 1 - math.exp(-0.7)),
        ("a,b,0.4,1 a,b,0.4,1", DELAYED, 0.64),
        ("a,b,0.4,1 a,b,0.4,1", STEPS, 0.64),
        (UNEVEN, f"{DELAYED} --weight w", 0.68),
        (UNEVEN, f"{STEPS} --weight w --directed", 0.68),
        ("a,b,1,0 a,b,0.3,1", f"{STEPS} --weight w", 0.3),
        ("a,b,0.4,1 a,b,0.4,1", f"{STEPS} --weight count --infectivity 0.5", 0.36),
        (f"x,y,0.9,5 {UNEVEN} b,c,0,1", f"{STEPS} --weight w --largest-component", 0.68),
    ],
)
def test_a_column_of_betas_follows_the_rows(netspread, tmp_path, rows, options, chance):
    summary = netspread.json(*simulation(tmp_path, rows, options), "--runs", RUNS)
    error = math.sqrt(chance * (1 - chance) / RUNS)
    assert summary["ever_infected"]["mean"] - 1 == pytest.approx(chance, abs=4.5 * error)


@pytest.mark.parametrize(
    ("rows", "options", "cause"),
    [
        (UNEVEN, f"{STEPS} --susceptibility 0.5", "--susceptibility can't scale"),
        (UNEVEN, f"{DELAYED} --weight w --infectivity 0.5", "--infectivity can't scale"),
        (UNEVEN, f"{STEPS} --intervene scale:beta=0.5,at=1", "--intervene can't scale"),
        ("a,b,1.5,1 a,b,0.1,1", STEPS, "a row of the edge 'a' - 'b' is above 1"),
        ("a,b,-0.1,1 a,b,0.5,1", RATES, "the edge 'a' - 'b' has a negative value"),
    ],
)
def test_what_one_number_cannot_stand_for_is_refused(netspread, tmp_path, rows, options, cause):
    assert cause in netspread.refusal(*simulation(tmp_path, rows, options))


@pytest.mark.parametrize(
    ("rows", "total", "words"),
    [
        ("a,b,2 b,a,2 b,c,3 c,b,3", 5, ["counts once for each edge"]),
        ("a,b,2 b,a,2 b,c,3", 7, ["doubled it on 1 of 2 edges", "the edge 'b' - 'c' is not"]),
        ("a,b,2 a,b,2 b,c,3", 7, ["'w' was added up over the rows of each pair"]),
    ],
)
def test_a_note_says_how_weights_were_merged(netspread, tmp_path, rows, total, words):
    (tmp_path / "rows.csv").write_text("\n".join(["source,target,w", *rows.split()]))
    summary = netspread.json("info", "rows.csv", "--weight", "w")
    assert summary["weight"]["total"] == total
    assert all(word in summary["warnings"][0] for word in words)
