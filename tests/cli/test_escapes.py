"""Users' text can't steer a terminal or rearrange a page."""

import json
import re

RAW = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
LABEL = "x\x1b[2J\x7f\x9b\u202e\u2066é"
SHOWN = r"x\x1b[2J\x7f\u009b\u202e\u2066é"


def test_file_names_are_escaped_in_errors_and_notes(netspread, tmp_path):
    assert f"cannot read {SHOWN}:" in netspread.refusal("info", LABEL)
    assert r"cannot read \x9b:" in netspread.refusal("info", "\udc9b")
    (tmp_path / LABEL).write_bytes(b"source,target\nJos\xe9,b\n")
    done = netspread("info", LABEL, "--out", LABEL + "out")
    assert SHOWN in done.stderr
    assert SHOWN + "out" in done.stdout
    assert not RAW.search(done.stdout + done.stderr)


def test_labels_are_escaped_for_people_and_true_for_programs(netspread, tmp_path):
    (tmp_path / "star.csv").write_text(f"source,target\n{LABEL},a\n{LABEL},b\n{LABEL},c\n")
    (tmp_path / "groups.csv").write_text(f"node,g\n{LABEL},{LABEL}\na,A\nb,A\nc,A\n")
    options = "--nodes groups.csv --group-by g --beta 0.5 --gamma 1 --seed 1"
    words = ["simulate", "star.csv", *options.split()]
    text = netspread(*words, "--out", "result").stdout
    printed_json = netspread(*words, "--json").stdout
    page = (tmp_path / "result/report.html").read_text()
    assert not RAW.search(text + printed_json + page)
    assert SHOWN in text
    assert SHOWN in page
    assert (
        SHOWN in json.loads(re.search('pictures-data">(.*?)</script>', page)[1])["replay"]["labels"]
    )
    assert json.dumps(LABEL) in json.dumps(json.loads(printed_json))
    assert LABEL in (tmp_path / "result/nodes.csv").read_text()
