"""Files of candidates, read in the light of the line a–b–c–d."""

import json
from itertools import pairwise
from pathlib import Path

import pandas as pd
import pytest

import engine
from engine import InputError
from engine.cli.main import main
from tests.files.test_field_tables import check_remedies

BOOK = Path(__file__).parents[1] / "field" / "tables" / "candidate_sheet.xlsx"


def line(heading, value=1):
    return f"from,to,{heading}\na,b,{value}\nb,c,{value}\nc,d,{value}\n"


@pytest.fixture
def link(tmp_path):
    """Takes `count` candidates from a file with this text, and returns the result."""

    def link(network, candidates, count=1, reading=None, **asked):
        (file := tmp_path / "candidates.csv").write_text(candidates, encoding="utf-8")
        network = engine.read(network.encode(), **reading or {})
        return engine.add_links(network, count, candidates=file, **asked)

    return link


@pytest.mark.parametrize(
    ("heading", "candidates", "weight"),
    [
        ("sigma (mm)", "from,to,sigma (m)\na,d,0.002", 1 / 4),
        ("sigma (mm)", "from,to,sigma\na,d,0.2 cm", 1 / 4),
        ("sigma (mm)", "from,to,variance (cm²)\na,d,0.04", 1 / 4),
        ("sigma (mm)", "from,to,error 2σ (mm)\na,d,4", 1 / 4),
        ("sigma (mm)", "from,to,length (km),sigma (mm/km)\na,d,4,0.5", 1 / 4),
        ("sigma (mm)", "from,to,price,sigma\na,d,$900,2", 1 / 4),
        ("sigma (mm)", "from,to,weight\na,d,2", 2),
        ("sigma (mm)", "from,to,value\na,d,2", 1 / 4),
        ("sigma (mm)", "a,d,2", 1 / 4),
        ("variance", "a,d,2", 1 / 2),
        ("2σ (mm)", "a,d,4", 1 / 4),
        ("error (kcal/mol)", "from,to,error (kJ/mol)\na,d,8.368", 1 / 4),
        ("length (km)", "a d 2", 1 / 2),
        ("length (km)", "from,to,length (m)\na,d,2000", 1 / 2),
        ("length (km)", "from,to,cost,distance (m)\na,d,7,2000", 1 / 2),
        ("cost", "from,to,cost\na,d,2", 1 / 2),
        ("weight", "a,d,2", 2),
    ],
)
def test_a_candidate_s_number_means_what_the_network_s_do(heading, candidates, weight, link):
    assert link(line(heading), candidates).weights == pytest.approx([weight])


@pytest.mark.parametrize("column", ["cost", "price (EUR)", "length (km)", "capacity"])
def test_a_column_of_another_kind_never_overrules_the_link_error(column, link):
    result = link(line("sigma (mm)"), f"from,to,{column}\na,d,400", link_error=2)
    assert result.weights == (1 / 4,)
    assert f"No weight is read from '{column}'" in result.warnings[0]


def test_the_meaning_that_was_given_for_the_network_holds_for_its_candidates(link):
    reading = {"weight_column": "x_pu", "weights": "length"}
    assert link(line("x_pu"), "from,to,cost,x_pu\na,d,9,2", 1, reading).weights == (1 / 2,)


def test_a_saved_network_of_errors_still_reads_a_bare_column_as_errors(tmp_path, link):
    engine.save(engine.select(line("sigma (mm)", 2).encode(), 1), file := tmp_path / "a.graphml")
    assert link(file.read_text(encoding="utf-8"), "a,d,2").weights == (1 / 4,)


def test_an_empty_cell_takes_the_stated_link_error_and_is_refused_without_one(link):
    candidates = "from,to,sigma\na,d,\na,c,1"
    assert set(link(line("sigma"), candidates, 2, link_error=2).weights) == {1, 1 / 4}
    with pytest.raises(InputError, match=r"has no standard error.*--candidate-skip-invalid"):
        link(line("sigma"), candidates)


@pytest.mark.parametrize(
    ("candidates", "cause"),
    [
        ("from,to,sigma (s)\na,d,1", "in s, which cannot be compared with the links' mm"),
        ("from,to\na,d\na,e", r"\(line 3\) has an unknown end.*no node 'e'"),
        ("from,to\na,a", "one node at both ends"),
        ("a\nd", "has no pairs"),
    ],
)
def test_a_bad_file_of_candidates_is_refused_with_its_cause(candidates, cause, link):
    with pytest.raises(InputError, match=cause):
        link(line("sigma (mm)"), candidates)


@pytest.mark.parametrize(
    ("network", "candidates", "pairs"),
    [
        ("aa bb\nbb cc\ncc dd", "Here,There\naa,cc\nbb,dd", ["aa cc", "bb dd"]),
        ("aa bb\nbb cc\ncc dd", "R1,north,aa,cc\nR2,north,bb,dd", ["aa cc", "bb dd"]),
        ("1 2\n2 3\n3 4\n4 5", "option,p,q\n1,3,5\n2,1,4", ["3 5", "1 4"]),
        ("1 2\n2 3\n3 4\n4 5", "1 3 2\n2 4 5\n3 5 1", ["1 3", "2 4", "3 5"]),
        ("01 02\n02 03\n03 04", "from,to\n1,3\n2.0,4", ["01 03", "02 04"]),
        ("a b\nb c\nc d", "a: c\nb: d\nc: a\nd: b", ["a c", "b d"]),
    ],
)
def test_the_network_s_labels_show_the_ends(network, candidates, pairs, link):
    result = link(network, candidates, len(pairs))
    assert result.candidates == len(pairs)
    assert set(map(frozenset, result.links)) == {frozenset(pair.split()) for pair in pairs}


def test_the_saved_links_of_a_result_can_be_candidates(link):
    first = engine.add_links(line("sigma").encode(), 2)
    assert set(link(line("sigma"), json.dumps(first.to_dict()), 2).links) == set(first.links)


def test_candidate_options_are_checked(link):
    assert link(line("sigma"), "a,d,2", candidate_options={"weights": "length"}).weights == (0.5,)
    with pytest.raises(InputError, match="any of weights"):
        link(line("sigma"), "a,d,2", candidate_options={"radius": 2})
    with pytest.raises(InputError, match="are for a file of candidates"):
        engine.add_links(line("sigma").encode(), 1, candidate_options={"header": True})


@pytest.mark.parametrize(
    ("options", "count"), [("", 4), ("--sheet Lines", 4), ("--candidate-sheet Lines", 8)]
)
def test_the_sheet_of_candidates_is_found_by_its_name(options, count, capsys):
    main(["link", str(BOOK), "-k", "1", "--candidates", str(BOOK), "--json", *options.split()])
    assert json.loads(capsys.readouterr().out)["candidates"] == count


def test_a_sheet_or_a_column_that_only_the_candidates_have_reaches_them(tmp_path, run):
    found, _ = run(f"link tables/net.csv -k 1 --candidates {BOOK.as_posix()} --sheet Lines")
    assert (found["candidates"], found["warnings"]) == (8, [])
    (file := tmp_path / "c.csv").write_bytes(b"from,to,sigma,planned sigma\nAlder,Rowan,1,2")
    asked = f"link tables/net.csv -k 1 --candidates {file.as_posix()} --weight-column"
    assert run(f"{asked} 'planned sigma'")[0]["weights"] == [1 / 4]
    assert "no column 'nothing'" in run(f"{asked} nothing")[1][-1]


@pytest.mark.parametrize(
    "candidates",
    [
        "from,to,sigma\nAlder,Rowan,1\nCedar,Maple,TBD",
        "from,to,sd,std\nAlder,Rowan,1,2\nCedar,Maple,2,3",
        "from,to,quality\nAlder,Rowan,1\nCedar,Maple,2",
        "from,to\nAlder,Rowan\nCedar,Oak",
        "from,to\nAlder,Rowan\nCedar,",
        'from,to,sigma\nAlder,Rowan,"1,250"\nCedar,Maple,2',
        "Alder,Rowan,1,7\nCedar,Maple,2,8",
    ],
)
def test_every_remedy_that_a_message_names_reaches_the_candidates(candidates, tmp_path, run):
    (file := tmp_path / "c.csv").write_text(candidates, encoding="utf-8")
    assert check_remedies(run, f"link tables/net.csv -k 1 --candidates {file.as_posix()}") > 0


@pytest.mark.parametrize(
    ("network", "differs"),
    [
        ("from,to,sigma 95% (mm)\na,b,1\nb,c,1", "is at 95%"),
        ("from,to,sigma (mm/km),length (km)\na,b,1,4\nb,c,1,4", "is for each kilometre"),
    ],
)
def test_candidates_without_the_network_s_level_or_rate_get_a_warning(network, differs, link):
    result = link(network, "from,to,sigma\na,c,2")
    assert (result.weights, differs in " ".join(result.warnings)) == ((1 / 4,), True)


def test_the_corner_of_a_matrix_says_what_its_candidates_are(link):
    result = link(line("sigma (mm)"), "sigma (cm),a,b,d\na,0,0,0.2\nb,0,0,0\nd,0.2,0,0")
    assert result.weights == pytest.approx((1 / 4,))


@pytest.mark.parametrize("nodes", [8, 50, 260])
@pytest.mark.parametrize(("mark", "weight"), [("1.5", 1.5), ("1", 7), ("x", 7)])
def test_a_matrix_of_candidates_may_be_almost_empty(nodes, mark, weight, link):
    labels = [f"P{at}" for at in range(nodes)]
    matrix = pd.DataFrame("", labels, labels)
    matrix.iloc[-1, -3] = matrix.iloc[-3, -1] = mark
    path = "\n".join(f"{one} {other}" for one, other in pairwise(labels))
    result = link(path, matrix.to_csv(), link_weight=7)
    assert (set(*result.links), result.weights) == ({labels[-1], labels[-3]}, (weight,))


def test_candidates_may_be_a_data_frame():
    frame = pd.DataFrame({"from": ["a"], "to": ["d"], "cost": [90], "sigma (m)": [0.002]})
    result = engine.add_links(line("sigma (mm)").encode(), 1, candidates=frame)
    assert result.weights == pytest.approx((1 / 4,))
