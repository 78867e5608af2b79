import bz2
import gzip
import io
import lzma
import struct
import tarfile
import tracemalloc
import zipfile

import pytest
from hypothesis import given, settings

import engine
from engine.files.packed import streams
from tests.files.trials import labelled_edges, refusals_under_damage, same_edges

EDGES = b"source,target\na,b\nb,c\n"
OTHER = b"source,target\nx,y\n"
NODES = b"id,x,y\na,0,0\nb,1,0\nc,1,1\n"
GML = b"graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]"
LONG = b"".join(b"%d %d\n" % (n, n + 1) for n in range(200))


def zipped(files, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return file.getvalue()


def tarred(files):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w") as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            if isinstance(data, str):
                entry.type, entry.linkname, data = tarfile.SYMTYPE, data, b""
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return file.getvalue()


PACKERS = {
    "gzip": lambda data: gzip.compress(data, mtime=0),
    "bzip2": lambda data: bz2.compress(data, 1),
    "xz": lambda data: lzma.compress(data, preset=0),
    "zip": lambda data: zipped({"net": data}),
    "tar.gz": lambda data: gzip.compress(tarred({"net": data}), mtime=0),
}
each_packing = pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)


@each_packing
@settings(max_examples=5)
@given(edges=labelled_edges())
def test_a_packed_table_keeps_its_labels_and_weights(pack, edges):
    def cell(label):
        return '"{}"'.format(label.replace('"', '""'))

    rows = "".join(f"{cell(a)},{cell(b)},{weight}\n" for (a, b), weight in edges.items())
    assert same_edges(engine.read(pack(f"source,target,weight\n{rows}".encode())), edges)


@each_packing
def test_any_format_and_the_node_table_can_be_packed(pack):
    assert engine.read(pack(GML)).format == "gml"
    network = engine.read(EDGES, nodes=pack(NODES))
    assert network.positions.tolist() == [[0, 0], [1, 0], [1, 1]]


@each_packing
def test_an_archive_cut_anywhere_is_refused(pack):
    data = pack(LONG)
    for length in [*range(12, len(data), 23), len(data) - 1]:
        with pytest.raises(engine.InputError, match="cut short"):
            engine.read(data[:length])


def test_a_tar_cut_between_two_members_is_refused():
    with pytest.raises(engine.InputError, match="cut short"):
        engine.read(tarred({"edges.csv": EDGES.ljust(512, b"\n"), "nodes.csv": NODES})[:1024])


@each_packing
def test_damage_gives_a_network_or_an_input_error(pack):
    assert refusals_under_damage(pack(LONG), "net", times=60) > 30


@pytest.mark.parametrize("kind", ["gzip", "bzip2", "xz"])
def test_streams_joined_end_to_end_are_all_read_and_all_checked(kind):
    first, second = PACKERS[kind](EDGES), PACKERS[kind](b"c,d\n")
    assert engine.read(first + second).labels == ("a", "b", "c", "d")
    with pytest.raises(engine.InputError, match="damaged"):
        engine.read(first + b"?" + second[1:])


@each_packing
def test_a_small_file_that_unpacks_huge_is_refused_without_the_memory(pack, monkeypatch):
    monkeypatch.setattr(streams, "MAX_UNPACKED", 12 * 2**20)
    monkeypatch.setattr(streams, "_MAX_SINGLE_PASS", 2**20)
    bomb = pack(bytes(13 * 2**20))
    tracemalloc.start()
    try:
        with pytest.raises(engine.InputError, match="unpacks to more than the limit"):
            engine.read(bomb)
        assert tracemalloc.get_traced_memory()[1] < 8 * 2**20
    finally:
        tracemalloc.stop()


def test_a_file_that_is_counted_first_is_then_read_whole(monkeypatch):
    monkeypatch.setattr(streams, "_MAX_SINGLE_PASS", 100)
    assert len(engine.read(gzip.compress(LONG)).labels) == 201


def test_a_zip_is_refused_on_the_size_that_it_declares():
    data = bytearray(zipped({"net": EDGES}))
    struct.pack_into("<I", data, data.index(b"PK\x01\x02") + 24, 2**31)
    with pytest.raises(engine.InputError, match="limit of 1 GB"):
        engine.read(data)


def test_layers_are_limited():
    data = gzip.compress(zipped({"net.tar.gz": PACKERS["tar.gz"](EDGES)}))
    assert engine.read(data).labels == ("a", "b", "c")
    with pytest.raises(engine.InputError, match="layers deep"):
        engine.read(gzip.compress(data))


@pytest.mark.parametrize(
    ("wanted", "beside"),
    [
        ("net.txt", ["README.txt", "__MACOSX/._net.txt", ".DS_Store", "plot.png"]),
        ("football.gml", ["football.txt"]),
        ("roads/out.roads", ["roads/meta.roads", "roads/README.roads", "roads/ent.roads.name"]),
        ("bus/bus.mtx", ["bus/bus_coord.mtx", "bus/bus_nodename.txt"]),
        ("web.edges", ["readme.html", "web.node_labels"]),
        ("survey.csv", ["notes.txt"]),
    ],
)
@pytest.mark.parametrize("pack", [zipped, tarred])
def test_the_network_is_picked_from_among_its_papers(pack, wanted, beside):
    network = engine.read(pack({**dict.fromkeys(beside, OTHER), wanted: EDGES}))
    assert network.labels == ("a", "b", "c")
    assert wanted == "net.txt" or f"Read the member '{wanted}'." in network.notices[0]


def test_equally_likely_members_are_named_and_the_sheet_settles_it():
    data = zipped({"data/2019.csv": OTHER, "data/2020.csv": EDGES})
    with pytest.raises(engine.InputError, match=r"2019.csv' and 'data/2020.csv'.*--sheet"):
        engine.read(data)
    assert engine.read(data, sheet="2020.CSV").labels == ("a", "b", "c")
    with pytest.raises(engine.InputError, match=r"no member '2021'.*2020"):
        engine.read(data, sheet="2021")


def test_a_node_table_beside_the_edges_is_joined():
    data = zipped({"got-nodes.csv": NODES, "got-edges.csv": EDGES})
    network = engine.read(data)
    assert network.positions.tolist() == [[0, 0], [1, 0], [1, 1]]
    assert "Took the member 'got-nodes.csv' as a node table." in network.notices
    assert engine.read(EDGES, nodes=data).positions is not None


def test_a_link_in_an_archive_is_not_followed(tmp_path):
    (tmp_path / "edges.csv").write_bytes(EDGES)
    with pytest.raises(engine.InputError, match="holds no file"):
        engine.read(tarred({"edges.csv": str(tmp_path / "edges.csv")}))


def test_a_zip_that_cannot_be_unpacked_says_why():
    locked = bytearray(zipped({"net": EDGES}))
    locked[locked.index(b"PK\x01\x02") + 8] |= 1
    for data, cause in [
        (locked, "needs a password"),
        (zipped({"net": EDGES}, zipfile.ZIP_BZIP2), "another method"),
        (zipped({"README.md": EDGES}), "holds only 'README.md'"),
        (zipped({}), "holds no file"),
        (b"7z\xbc\xaf\x27\x1c", "Unpack it first"),
    ]:
        with pytest.raises(engine.InputError, match=cause):
            engine.read(data)
