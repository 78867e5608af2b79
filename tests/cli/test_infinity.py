"""What is infinite is shown as ∞, and a label as it was typed."""

import json
import re

import pytest

FREE = "--mode noise-free"
RAW = re.compile(r"(?i)\b(inf|nan|infinity)\b")
ENDINGS = ".html", ".csv", ".json", ".graphml", ".study.json"


@pytest.mark.parametrize(
    ("line", "in_report"),
    [
        (f"select path:3 -k 1 {FREE}", r"<td[^>]*>∞</td>"),
        (f"select path:3 -k 3 {FREE} --criterion convergence", r"Rate λ</th><td[^>]*>∞<"),
        ("select path:3 -k 1 --time-limit inf", r"\(seconds\)</th><td[^>]*>∞<"),
        ("select net.csv -k 1 --components all --important a --variances", "x: ∞<"),
    ],
)
def test_no_output_has_a_raw_infinity(run, tmp_path, line, in_report):
    status, out, err = run(line + "".join(f" --output o{ending}" for ending in ENDINGS))
    files = [(tmp_path / f"o{ending}").read_text("utf-8") for ending in ENDINGS]
    assert status == 0
    assert re.search(in_report, files[0])
    assert RAW.findall("\n".join([out, err, *files])) == []


def test_j_is_infinite_until_the_links_join_the_network(run, tmp_path):
    (tmp_path / "three.csv").write_text("source,target\na,b\nc,d\ne,f\n", "utf-8")
    out = run("link three.csv -k 2")[1]
    assert re.search(r" - \w +1 +∞", out)
    assert RAW.findall(out) == []


def test_a_node_called_inf_keeps_its_name(run, tmp_path):
    (tmp_path / "odd.json").write_text(
        json.dumps(
            {"nodes": [{"id": "inf"}, {"id": "b"}], "links": [{"source": "inf", "target": "b"}]}
        ),
        "utf-8",
    )
    line = f"evaluate odd.json {FREE} --criterion worst --leader"
    assert re.search("Worst error +0.707, at 'inf'", run(f"{line} b")[1])
    assert re.search(r"\n *inf +1 +0 +∞", run(f"{line} inf")[1])
