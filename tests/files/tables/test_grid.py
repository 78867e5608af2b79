import io

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError, read
from tests.files.trials import labelled_edges, refusals_under_damage, same_edges
from tests.oracles import real_network


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("0,2,0\n2,0,3\n0,3,0", "012"),
        ("2 -2 0\n-2 5 -3\n0 -3 3", "012"),
        ("0,1,2\n0,2,0\n2,0,3\n0,3,0", "012"),
        ("a,b,c\n0,2,0\n2,0,3\n0,3,0", "abc"),
        ("a,0,2,0\nb,2,0,3\nc,0,3,0", "abc"),
        (",a,b,c\na,0,2,0\nb,2,0,3\nc,0,3,0", "abc"),
        (",a,b,c\na,0,2,0\nb,2,0,3\nc,0,3,0\nTotal,2,5,3", "abc"),
        (",x,y,z\nx,0,2,0\ny,2,0,3\nz,0,3,0", "xyz"),
        (",c,a,b\na,0,0,2\nb,3,2,0\nc,0,0,3", "abc"),
        ("Links\n\nnode;a;b;c\na;0;2,0;0\nb;2,0;0;3\nc;0;3;0", "abc"),
        (",1,2,3\n1,0,2,0\n2,2,0,3\n3,0,3,0", "123"),
        ("id,1,2,3\n1,0,2,0\n2,2,0,3\n3,0,3,0", "123"),
        ('"a" "b" "c"\n"a" 0 2 0\n"b" 2 0 3\n"c" 0 3 0', "abc"),
        ('"","V1","V2","V3"\n"a",0,2,0\n"b",2,0,3\n"c",0,3,0', "abc"),
        (",a,b,c\n0,0,2,0\n1,2,0,3\n2,0,3,0", "abc"),
        ("\ta\tb\tc\na\t-\nb\t2\t-\nc\t\t3\t-", "abc"),
        ("  a b c\na 0 2 0\nb 2 0 3\nc 0 3 0", "abc"),
    ],
)
def test_every_layout_of_a_matrix_gives_the_same_path(text, labels):
    network, (a, b, c) = read(text.encode()), labels
    assert network.format == "matrix"
    assert same_edges(network, {(a, b): 2, (b, c): 3})


@settings(max_examples=40, derandomize=True, deadline=None)
@given(labelled_edges(), st.sampled_from(",;\t"), st.booleans())
def test_awkward_labels_survive_a_matrix_saved_by_pandas(edges, separator, laplacian):
    frame = nx.to_pandas_adjacency(nx.Graph([(*pair, {"weight": w}) for pair, w in edges.items()]))
    frame = np.diag(frame.sum()) - frame if laplacian else frame
    assert same_edges(read(frame.to_csv(sep=separator).encode()), edges)


@pytest.mark.parametrize("size", [2, 3, 4, 5, 6, 30, 250])
def test_a_matrix_saved_by_numpy_is_read_back(size):
    upper = np.triu(np.random.default_rng(size).uniform(1, 2, (size, size)), 1)
    file = io.BytesIO()
    np.savetxt(file, upper + upper.T)
    np.testing.assert_allclose(read(file.getvalue()).weights.toarray(), upper + upper.T)


def test_a_matrix_of_distances_can_be_read_as_lengths():
    network = read(b",a,b\na,0,4\nb,4,0", weights="length")
    assert same_edges(network, {("a", "b"): 0.25})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1,0\n1,0,1", "2 rows and 3 columns, which is not square"),
        ("0,1,1\n1,0,1\n1,1,0\n1,0,0", "4 rows and 3 columns"),
        ("0 2 0 0\n2 0 3 0\n0 3 0 5", "not square"),
        (",a,b,c\na,0,2,7\nb,2,0,3", "not square"),
        (",p,q,r\na,0,1,0\nb,1,0,1\nc,0,1,1", "line 2 is for 'a', but its column is for 'p'"),
        (",a,b,c\na,0,2,0\nb,2,0,high\nc,0,3,0", "line 3 has 'high'.*under 'c'"),
        (",a,b,c\na,0,2,0\nb,2,0,-3\nc,0,-3,0", r"line 3\) has weight -3"),
        ("0 1 5\n1 0 5\n1 2 0", "3×3 matrix or three weighted edges"),
    ],
)
def test_a_bad_matrix_is_told_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text.encode())


def test_the_format_settles_a_table_that_could_be_either():
    text = b"0 1 5\n1 0 5\n1 2 0"
    assert read(text, format="matrix").edges == 3
    assert read(text, format="edges").edges == 1


@pytest.mark.parametrize("text", ["0 1 1\n0 2 1\n0 3 1", "a b 1\nb c 2\nc a 3", "a b 1\nb a 2"])
def test_a_short_list_of_edges_is_no_matrix(text):
    assert read(text.encode()).format == "edges"


@pytest.mark.parametrize("text", [",a,b,c\na,0,2,0\nb,2,0,3\nc,0,3,0", "0 1 1\n1 0 1\n1 1 0"])
def test_a_damaged_matrix_gives_a_network_or_an_input_error(text, copies):
    assert refusals_under_damage(text.encode(), "matrix.csv", times=copies(60)) > 0


@pytest.mark.extended
def test_a_public_matrix_has_its_known_size():
    network = read(real_network("adjcsv_los-loop_unlabelled.csv"))
    assert (network.nodes, network.edges) == (207, 1313)
