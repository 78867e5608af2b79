"""A list of names is a network with no links yet."""

import pytest

from engine import InputError, read


@pytest.mark.parametrize("header", ["", "name\n", "id\n", "Station\n", "ligand\n", "Sites\n"])
@pytest.mark.parametrize("names", [("Alder", "Birch"), ("node_1", "node_2", "node_3"), ("7", "03")])
def test_one_column_lists_nodes(names, header):
    network = read((header + "\n".join(names)).encode())
    assert (network.labels, network.edges) == (names, 0)
    assert f"a node with no links, from '{names[0]}' on" in network.warnings[0]
    assert ("(--header)" in network.warnings[0]) == (not header)


@pytest.mark.parametrize("header", ["name", "Station name", "stations"])
@pytest.mark.parametrize(
    "names",
    [("Upper Farm", "Low Mill"), ("Mill Lane", "Low Mill", "Gate"), ("Pier 1", "Pier 2", "Pier 3")],
)
def test_names_under_a_heading_may_have_spaces(names, header):
    assert read("\n".join([header, *names]).encode()).labels == names


@pytest.mark.parametrize("text", ["Stations\na b\nb c", "nodes\n1 2\n2 3", "network\na b\nc d"])
def test_pairs_under_a_title_are_still_edges(text):
    assert read(text.encode()).edges == 2


def test_a_heading_of_two_words_above_ids_and_names_is_two_columns():
    assert read(b"node name\n1 Ann\n2 Bob").labels == ("Ann", "Bob")


@pytest.mark.parametrize(
    ("codes", "nodes"), [("P1\nP2\nP3", 3), ("P1\nP2", 3), ("P1\nP2\nGate", 4)]
)
def test_an_unknown_word_is_a_heading_only_above_three_codes_or_more(codes, nodes):
    assert read(f"pillar\n{codes}".encode()).nodes == nodes


@pytest.mark.parametrize(("header", "edges"), [("name,cost", 0), ("pair,cost", 2)])
def test_a_dash_between_words_is_part_of_a_name_only_under_a_heading_for_nodes(header, edges):
    assert read(f"{header}\nBM1 - Church,5\nBM2 - Mill,6".encode()).edges == edges


@pytest.mark.parametrize(("second", "edges"), [("target", 2), ("neighbour", 2), ("owner", 0)])
def test_a_second_column_that_is_headed_as_the_other_end_makes_links(second, edges):
    assert read(f"station,{second},km\na,b,1\nc,d,2".encode()).edges == edges


def test_names_under_a_heading_may_have_any_signs():
    assert read(b"ligand\nCC(=O)O\nC=C").labels == ("CC(=O)O", "C=C")


def test_any_heading_can_be_declared():
    assert read(b"tree\nAlder\nBirch", header=True).labels == ("Alder", "Birch")


@pytest.mark.parametrize("options", [{}, {"columns": {"id": 1}}])
@pytest.mark.parametrize(
    ("text", "column", "values"),
    [
        ("id,price\nAlder,900\nBirch,750", "price", [900, 750]),
        ("id,price,sigma\n1,9.5,0.5\n2,7.5,1.5", "price", [9.5, 7.5]),
        ("ligand,sigma\nAlder,0.5\nBirch,2", "sigma", [0.5, 2]),
        ("name,team,gain\nAda,red,1\nBen,red,2", "gain", [1, 2]),
        ("benchmark,GNSS ok\nAlder,yes\nBirch,no", "GNSS ok", [1, 0]),
    ],
)
def test_a_table_of_nodes_keeps_its_columns(text, column, values, options):
    network = read(text.encode(), **options)
    assert (network.edges, network.columns[column].tolist()) == (0, values)


def test_a_table_of_nodes_can_be_read_as_edges_as_its_warning_says():
    text = b"Name,Team\nAda,red\nBen,blue\nCy,red"
    assert read(text).labels == ("Ada", "Ben", "Cy")
    assert "(--format edges)" in " ".join(read(text).warnings)
    assert read(text, format="edges").edges == 3


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("0.5\n1.5\n2.5", {}, "'0.5' does not look like the name"),
        ("a=1\nb=2", {}, "'a=1' does not look like the name"),
        ('"This is a note."\n"Ask Ann for the data."', {}, "does not look like the name"),
        ("name\nThis is a note.\nAsk Ann for the data.", {}, "does not look like the name"),
        ("hello", {}, "just one name"),
        ("a\nb\na", {}, "'a' comes more than once"),
        ("a\nb", {"format": "edges"}, "only one column"),
        ("a\nb", {"radius": 2}, "no edges or positions"),
        ("id,price\na,1\nb,2", {"radius": 2}, "no coordinates"),
        ("station,east,north\na,0.5,1\nb,2.5,3", {}, "could be a point or an edge"),
    ],
)
def test_what_is_no_list_of_nodes_is_refused(text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text.encode(), **options)


def test_names_with_spaces_and_no_heading_get_a_warning_whose_remedy_works():
    rows = b"Lig 1\nLig 2\nLig 3\nLig 4\n"
    assert "such as 'Lig 1', put the heading 'name'" in " ".join(read(rows).warnings)
    assert read(b"name\n" + rows).labels == ("Lig 1", "Lig 2", "Lig 3", "Lig 4")
    assert read(b"a b\na c\na d\nb c\n").warnings == ()
