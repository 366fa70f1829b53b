"""report.html, as headless Chromium shows it on a phone's screen; and the terminal's curves."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

HOSTILE = ["</script><script>document.body.remove()</script>", "<img src=x>&amp;", "W" * 300]
NETWORK = "barabasi-albert:n=1500,m=2"
SMALL = "lattice:width=9,height=9"
HALVES = "--split p:A=0.5,B=0.5"
PAGES = {
    "path": "simulate path.csv --nodes groups.csv --group-by g --beta 1 --gamma 1 --infect nodes:a",
    "large": f"simulate {NETWORK} --model seir --beta 0.3 --sigma 0.5 --gamma 0.3 --runs 100",
    "start": "simulate complete:n=2 --beta 0 --gamma 0 --until 0 --runs 1",
    "info": f"info {NETWORK}",
    "threshold": f"threshold {NETWORK} --beta 5e-7 --gamma 0.5",
    "predict": f"predict {NETWORK} --model sis --beta 0.1 --gamma 0.3",
    "bounds": f"bounds {SMALL} --beta 0.2 --gamma 0.5",
    "calibrate": f"calibrate complete:n=40 {HALVES} --gamma 0.1 --target A=0.2,B=0.5",
    "segregate": f"segregate {SMALL} {HALVES} --gamma 1 --susceptibility by:p,A=0,B=1",
    "immunize": f"immunize {SMALL} --budget 10 --beta 0.2 --gamma 0.5 --runs 50",
    "influence": f"influence {SMALL} --budget 4 --model cascade --runs 50",
    "continuous": f"simulate {SMALL} --time continuous --beta 900 --gamma 1000 --runs 50",
    "policy": "simulate path.csv --beta 1 --gamma 1 --infect nodes:a --policy mark.toml"
    " --time-unit day --intervene scale:beta=1,from=1,to=3",
    "costs": "run costs.toml",
    "compare": "compare path large --share",
    "sweep": "run sweep.toml",
}
SWEEP = """network = "complete:n=20"
runs = 5
[sweep]
beta = {from = 0.01, to = 0.2, steps = 12}
gamma = {from = 0.1, to = 0.9, steps = 12}
"""
MARK = f"""status.off.contacts = 0
policy = [{{name = "{"w" * 60}", on = "R", status = "off"}}]
"""
COSTS = f"""network = "complete:n=20"
beta = 0.1
gamma = 0.5
[sweep]
measure = [{{name = "{HOSTILE[1]}"}}, {{name = "{HOSTILE[2]}", policy = "mark.toml"}}]
"""
BROWSER_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    " --disable-component-update --disable-sync --virtual-time-budget=30000 --dump-dom"
    " --enable-logging=stderr"
)


def seen_in_browser(folder):
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if browser is None:
        pytest.skip("Chromium is not installed")
    frames = "".join(
        f'<iframe name="{name}" width="375" srcdoc="'
        f'{html.escape((folder / name / "report.html").read_text())}"></iframe>'
        for name in PAGES
    )
    checks = Path(__file__).with_name("page_checks.js").read_text()
    (folder / "all.html").write_text(f"<meta charset=utf-8><script>{checks}</script>{frames}")
    words = [browser, *BROWSER_FLAGS.split(), f"--user-data-dir={folder / 'profile'}"]
    if os.geteuid() == 0:
        words.append("--no-sandbox")  # Chromium refuses to start as root without it.
    done = subprocess.run(
        [*words, (folder / "all.html").as_uri()], capture_output=True, text=True, timeout=200
    )
    assert [line for line in done.stderr.splitlines() if ":CONSOLE" in line] == []
    return json.loads(html.unescape(re.search("<body>(.*)</body>", done.stdout, re.DOTALL)[1]))


def test_every_kind_of_page_works_in_a_narrow_browser(netspread, tmp_path):
    labels = ["a", *HOSTILE]
    edges = [f'"{labels[i]}","{labels[i + 1]}"' for i in range(3)]
    (tmp_path / "path.csv").write_text("\n".join(["source,target", *edges]))
    (tmp_path / "groups.csv").write_text("\n".join(["node,g", *(f'"{x}","{x}"' for x in labels)]))
    (tmp_path / "sweep.toml").write_text(SWEEP)
    (tmp_path / "mark.toml").write_text(MARK)
    (tmp_path / "costs.toml").write_text(COSTS)
    answers = {
        name: netspread(*words.split(), "--seed", 1, "--out", name).stdout
        for name, words in PAGES.items()
    }
    pages = seen_in_browser(tmp_path)
    for name, page in pages.items():
        assert " ".join(answers[name].split()).startswith(page["heading"]), name
        assert page["links"] == len(page["charts"]) > 0, name
        assert page["smallest_font"] >= 10, name
        assert (page["outside"], page["scrolls_sideways"], page["foreign"]) == ([], False, 0), name
    assert HOSTILE[1] in pages["path"]["texts"]
    assert len(pages["large"]["replay"]["first"]["fills"]) == 500

    assert HOSTILE[1] in pages["costs"]["texts"]
    marked = pages["policy"]["replay"]["slid"]
    assert (marked["time"], marked["key"]) == ("day 1", ["S 2", "I 1", "R 1", "off 1"])
    assert marked["ringed"] == ["a"]

    replay = pages["path"]["replay"]
    infected = replay["first"]["fills"]["a"]
    assert replay["first"]["key"] == ["S 3", "I 1", "R 0"]
    assert replay["slid"]["time"] == "time 1"
    assert [fill == infected for fill in replay["slid"]["fills"].values()] == [0, 1, 0, 0]
    assert replay["playing"]["button"] == "Pause"
    assert (replay["played"]["key"], replay["played"]["button"]) == (["S 0", "I 0", "R 4"], "Play")


@pytest.mark.parametrize(("locale", "letters"), [("C.UTF-8", "▃▆█"), ("C", ":+#")])
def test_the_terminal_gets_a_curve_for_each_state(netspread, tmp_path, locale, letters):
    (tmp_path / "path.csv").write_text("source,target\na,b\nb,c\n")
    words = ["path.csv", "--model", "si", "--beta", 1, "--infect", "nodes:a"]
    printed = netspread("simulate", *words, env=os.environ | {"LC_ALL": locale}).stdout
    assert "  I  " + "".join(letter * 16 for letter in letters) in printed
