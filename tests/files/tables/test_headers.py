"""Which rows of a table are its title, header, units and data, and where its ends are."""

import pytest

from engine import InputError, read
from engine.files.content import Content
from engine.files.raw import Options
from engine.files.tables import arrows, delimited
from engine.files.tables.dialect import sniff
from tests.files.trials import refusals_under_damage, same_edges
from tests.pairwise import pairwise

TREES = b"from,to\nAlder,Birch\nBirch,Cedar\nCedar,Hazel"
PATH = {("a", "b"): 1, ("b", "c"): 1}


def table(text, **options):
    return delimited.parse(Content(text.encode(), "table"), Options(**options))


def units(text):
    return sniff(Content(text.encode(), "table")).units


@pytest.mark.parametrize("header", [None, True])
@pytest.mark.parametrize("title", ["", "Survey of the north\n", "Survey,,,\n\n"])
@pytest.mark.parametrize("first", ["p,q,,1", "p,q,,", "p,q,TBD,1", "a,q,ask Ann,", "p,q,2 mm,1"])
def test_a_gap_in_the_first_row_of_edges_costs_neither_it_nor_the_header(first, title, header):
    found = table(f"{title}here,there,rise,set\n{first}\na,b,2,1\nb,c,3,1\nc,d,4,2", header=header)
    assert (found.names, len(found.frame)) == (["here", "there", "rise", "set"], 4)
    assert [notice[:14] for notice in found.notices] == ["Skipped 1 line"] * bool(title)


def test_a_gap_in_the_first_row_of_a_table_with_no_header_is_data():
    found = table("p,q,,1\na,b,2,1\nb,c,3,1\nc,d,4,2")
    assert (found.has_header, len(found.frame), found.notices) == (False, 4, [])


def test_a_header_is_known_by_values_that_only_the_first_rows_have():
    found = table("here,there,rise\na,b,2\nb,c,\nc,d,\nd,e,")
    assert (found.names, found.notices) == (["here", "there", "rise"], [])


def test_a_column_may_be_empty_for_more_rows_than_a_title_can_have():
    rows = [f"n{at},n{at + 1},{'' if at < 25 else 2}" for at in range(60)]
    assert len(table("\n".join(["here,there,rise", *rows])).frame) == 60


def test_two_lines_of_title_are_no_header_and_edge():
    found = table("My road network\nby me\na b 1\nb c 2\nc d 3")
    assert "road" not in found.names


def test_a_stated_header_may_hold_a_number():
    assert table("here,there,2024\n1,2,5\n2,3,6\n3,4,7", header=True).names[2] == "2024"


@pytest.mark.parametrize("text", ["SE,DK\nDK,NO\nSE,NO\nFI,NA", "a,b\nb,c\nc,5mm\na,2m"])
def test_nodes_named_like_values_do_not_make_the_first_edge_a_header(text):
    assert read(text.encode()).edges == 4


@pytest.mark.parametrize("top", ["", "Sites of 2024\n", "Survey,north\n\n"])
@pytest.mark.parametrize(
    "cells",
    [
        ("", "900", "1850", "750"),
        ("1.5", "", "", ""),
        ("yes", "no", "no", "yes"),
        ("x", "", "x", ""),
        ("", "✓", "", "✓"),
        ("TBD", "900", "no access", "750"),
        ("ask Ann", "900", "1850", "750"),
        ('"$1,250.00"', "$900.00", "$80.00", "$750.00"),
        ("1.250 €", "900 €", "80 €", "750 €"),
        ("2 mm", "3 mm", "1 mm", "2 mm"),
    ],
)
def test_the_row_above_the_nodes_is_the_header_of_a_node_table(cells, top):
    rows = map(",".join, zip(["Alder", "Birch", "Cedar", "Hazel"], cells, strict=True))
    network = read(TREES, nodes="\n".join([f"{top}pillar,GNSS ok", *rows]).encode())
    assert "The node table describes 4 of the 4 nodes, by 'pillar'." in network.notices
    assert any(notice.startswith("Skipped 1 line") for notice in network.warnings) == bool(top)


@pytest.mark.parametrize(
    "text",
    [
        "Alder,TBD\nBirch,2\nCedar,3",
        "Alder,\nBirch,2\nCedar,3",
        "Alder,x,Y\nBirch,,N\nCedar,x,Y",
        "Alder,big tree\nBirch,small tree\nCedar,old tree",
    ],
)
def test_a_first_row_that_names_a_node_is_data(text):
    network = read(TREES, nodes=text.encode())
    assert "The node table describes 3 of the 4 nodes, by 'column 1'." in network.notices
    assert network.positions is None


@pytest.mark.parametrize("header", ["", "pillar,sigma\n"])
@pytest.mark.parametrize("cell", ["5", "TBD", "yes", ""])
def test_a_first_row_with_a_value_may_add_a_node(cell, header):
    text = f"{header}Elm,{cell}\nAlder,1\nBirch,2"
    assert ("Elm" in read(TREES, nodes=text.encode()).labels) == bool(header or cell)


def test_a_column_of_marks_headed_x_is_no_coordinate():
    network = read(TREES, nodes=b"id,x\nAlder,x\nBirch,\nCedar,x\nHazel,")
    assert (network.nodes, network.positions) == (4, None)
    assert "The node table describes 4 of the 4 nodes, by 'id'." in network.notices


def test_a_header_is_found_though_a_node_has_its_name():
    network = read(b"from,to\nname,b\nb,c", nodes=b"name,gain\nb,2\nname,1\nc,3")
    assert network.columns["gain"].tolist() == [1, 2, 3]


@pytest.mark.parametrize("header", ["#,tree,gain", "# id,tree,gain"])
def test_the_header_of_a_node_table_may_begin_like_a_comment(header):
    network = read(TREES, nodes=f"{header}\n1,Alder,5\n2,Birch,6\n3,Cedar,7\n4,Hazel,8".encode())
    assert network.columns["gain"].tolist() == [5, 6, 7, 8]


@pytest.mark.parametrize(
    ("header", "rows"), [("from,to,sigma", 1), ("here,there,spread", 1), ("here,there,spread", 2)]
)
@pytest.mark.parametrize(
    ("row", "unit"),
    [
        (",,mm", "mm"),
        ("-,-,(mm)", "mm"),
        ("[-],[-],[m]", "m"),
        ("units,,MM", "MM"),
        *((f",,{unit}", unit) for unit in ["EUR", "€", "$", "kcal/mol", "mm/√km", "pu", "MW"]),
        ("station,station,mm", "mm"),
        (",,furlong", "furlong"),
    ],
)
def test_a_row_of_units_is_neither_header_nor_data(row, unit, header, rows):
    text = "\n".join([header, row, *(f"n{at},n{at + 1},2" for at in range(rows))])
    for written in (text, text.replace(",", ";")):
        found = table(written)
        assert (found.names, len(found.frame)) == (header.split(","), rows)
        assert units(written) == ["", "", unit]


def test_a_row_of_units_is_a_notice_and_no_warning():
    network = read(b"Title\nfrom,to,length\n,,(km)\na,b,2\nb,c,4")
    assert same_edges(network, {("a", "b"): 0.5, ("b", "c"): 0.25})
    assert "Line 3 gives the units of the columns." in set(network.notices) - set(network.warnings)


def test_errors_may_have_their_unit_in_each_cell():
    network = read(b"from,to,sigma\na,b,2 mm\nb,c,4 mm")
    assert same_edges(network, {("a", "b"): 1 / 4, ("b", "c"): 1 / 16})


def test_a_row_of_units_may_describe_columns_of_text_and_columns_with_no_values():
    assert units("id,sigma,ok,price\n,mm,yes/no,EUR\na,1,yes,\nb,2,no,TBD") == ["", "mm", "", "EUR"]


@pytest.mark.parametrize("header", ["here,there,km", ",here,there,km"])
def test_a_header_with_a_unit_for_a_name_is_no_row_of_units(header):
    lead = "," * header.startswith(",")
    assert table(f"{lead}Survey,north,May\n{header}\n{lead}a,b,1\n{lead}b,c,2").names[-1] == "km"


def test_a_sheet_may_have_a_row_of_units():
    rows = [["from", "to", "sigma"], ["", "", "mm"], ["a", "b", "2"]]
    assert delimited.parse_rows(rows, "sheet", Options()).units == {"sigma": "mm"}


def test_a_node_table_may_have_a_row_of_units():
    network = read(TREES, nodes=b"pillar,price\n,EUR\nAlder,1\nBirch,2\nCedar,3\nHazel,4")
    assert network.columns["price"].tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("        km", ["", "", "km", ""]),
        ("km mm", ["", "", "km", "mm"]),
        ("- - km -", ["", "", "km", ""]),
    ],
)
def test_units_between_spaces_go_to_the_columns_that_they_stand_under(row, expected):
    assert units(f"from to length sigma\n{row}\na b 1 2\nb c 3 4") == expected


@pytest.mark.parametrize("row", ["m,s,", "m,s,-", "m,s,2", ",,TBD", "p,q,mm"])
def test_a_first_row_of_data_is_not_taken_for_units(row):
    assert units(f"from,to,sigma\n{row}\na,b,1\nb,c,2") == []


@pytest.mark.parametrize("mark", ["~", " ~ ", "→", ">>", "--", "<->", "–", " -> ", " vs "])
def test_a_column_of_pairs_may_have_any_usual_mark(mark):
    text = f"pair,weight\nlig_a{mark}lig-b,2\nc{mark}d,3"
    assert same_edges(read(text.encode()), {("lig_a", "lig-b"): 2, ("c", "d"): 3})


@pytest.mark.parametrize(("mark", "edges"), [("→", 2), ("–", 0), ("~", 0)])
def test_numbers_that_share_no_end_are_pairs_only_with_an_arrow(mark, edges):
    assert read(f"10{mark}20\n30{mark}40".encode()).edges == edges


@pairwise(
    mark=["->", "--", "→", "<->", "-", "–", "=>"],
    tail=["", " 2.5", ": 2.5", ", 2.5", "\t2.5"],
    ends=[
        ["Alder", "Rowan", "Cedar", "Maple"],
        ["Upper Farm", "Low Mill", "Low Mill", "Gate"],
        ["Alder", "Low Mill", "Birch", "Cedar"],
        ["BM 1", "BM 2", "BM 2", "BM 3"],
        ["Saint-Denis", "Orly", "Orly", "Le Bourget"],
        ["1", "2", "2", "4"],
    ],
)
def test_an_arrow_between_two_names_is_a_link(mark, ends, tail):
    pairs = [tuple(ends[:2]), tuple(ends[2:])]
    text = "\n".join(f"{one} {mark} {other}{tail}" for one, other in pairs)
    assert same_edges(read(text.encode()), dict.fromkeys(pairs, 2.5 if tail else 1))


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("a -> b", {("a", "b"): 1}),
        ("a -> b 2\nb -> c", {("a", "b"): 2, ("b", "c"): 1}),
        ("1 -> 2 7\n2 -> 3 9", {("1", "2"): 7, ("2", "3"): 9}),
        ("a -> b\nb->c", PATH),
        ("a -- b;\nb -- c;", PATH),
        ("1 -> 2,5\n2 -> 3,7", {("1", "2"): 5, ("2", "3"): 7}),
        ("a -> b 2,5\nb -> c 3,5", {("a", "b"): 2.5, ("b", "c"): 3.5}),
        ("a -> b (2.5)\nb -> c [3]", {("a", "b"): 2.5, ("b", "c"): 3}),
        ("from to sigma\na -> b 2 mm\nb -> c 1 mm", {("a", "b"): 0.25, ("b", "c"): 1}),
        ("a,->,b\nb,->,c", PATH),
        ("from -> to\na -> b\nb -> c", PATH),
        ("Links to build\na -> b\nb -> c", PATH),
        ("from to sigma (mm)\na -> b 2\nb -> c 1", {("a", "b"): 0.25, ("b", "c"): 1}),
        ("a -> b red\nb -> c blue\nb -> a red", PATH),
        ("a -> b c\nb -> c", {("a", "b"): 1, ("a", "c"): 1, ("b", "c"): 1}),
        ("1 -> 2 3\n2 -> 3", {("1", "2"): 1, ("1", "3"): 1, ("2", "3"): 1}),
    ],
)
def test_what_stands_beside_the_arrows_is_told_from_the_ends(text, edges):
    network = read(text.encode())
    assert same_edges(network, edges)
    assert set(network.labels) == {end for pair in edges for end in pair}


def test_a_line_that_lacks_the_arrow_of_the_others_is_named():
    with pytest.raises(InputError, match="line 3 has no arrow"):
        read(b"a -> b\nb -> c\nc d e\nc -> a")


def test_a_chain_of_arrows_is_refused():
    with pytest.raises(InputError, match="line of 'b' has more than one arrow"):
        read(b"a -> b\nb -> c -> d")


@pytest.mark.parametrize("dash", ["-", "--", "–"])
def test_the_dashes_in_a_triangle_of_a_matrix_are_no_arrows(dash):
    text = "x a b c\na - 1 2\nb - - 3\nc - - -".replace("-", dash)
    assert arrows.in_columns(text) == text


def test_many_columns_may_follow_a_pair():
    assert same_edges(read(f"a->b{',1' * 80},x\nb->c{',1' * 80},y".encode()), PATH)


def test_a_column_of_dashes_after_the_ends_is_no_arrow():
    assert same_edges(read(b"a,b,-,x\nb,c,-,y"), PATH)


@pytest.mark.parametrize(
    "text", ["Upper Farm -> BM 1 2\nBM 1 -> BM 2 3\n", "from to sigma\n- - mm\na b 1\nb c 2\n"]
)
def test_damaged_arrows_and_units_give_a_network_or_an_input_error(text, copies):
    assert refusals_under_damage(text.encode(), "table.txt", times=copies(100)) > 0


def test_a_first_edge_with_two_values_is_not_taken_for_the_header_of_a_pivot_table():
    rows = "lig0,lig1,0.2,3\nlig1,lig2,0.5,4\nlig2,lig3,0.1,2\nlig3,lig0,0.5,9\nlig0,lig2,0.2,3\n"
    network = read(f"ligand_a,ligand_b,sigma (kcal/mol),hours\n{rows}".encode())
    assert (network.edges, network.unit, network.warnings) == (5, "kcal/mol", ())
    assert network.weights[0, 1] == pytest.approx(25)
