"""Lists the file formats, detects a file's format from its content, and calls its reader."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from importlib import import_module

from engine.files import parts, study
from engine.files.content import Content
from engine.files.packed import stacked
from engine.files.packed.archives import is_zip, open_zip
from engine.files.packed.unpack import Unpacked, plain_name, unpack
from engine.files.raw import Options, RawNetwork
from engine.files.tables import arrows
from engine.model.errors import InputError
from engine.model.wording import Caution, quoted

_HEAD = 65_536
_ABOVE_JSON = r"(?s)\A(\s|(//|#|```)[^\n]*+|/\*.*?\*/)*+"
_SAME_OBJECT = r"(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*?"  # skips the objects inside it


@dataclass(frozen=True)
class Format:
    """A file format.

    Attributes:
        description: The format's title, for lists of formats.
        module: The module of this package that has the format's `read(content, options)`.
        signature: A pattern that is found near the start of files of this format, and of no other.
        magic: For a binary format, a pattern for its first bytes.
        contents: For a format that is a zip, a pattern for its members' names, one to a line.
        hint: A file extension, and a weaker pattern that is enough in a file with that extension.
        by_body: Whether the format has no signature, and is detected by its module's
            `matches(content)` instead.
    """

    description: str
    module: str
    signature: str | None = None
    magic: bytes | None = None
    contents: str | None = None
    hint: tuple[str, str] | None = None
    by_body: bool = False

    def reader(self, content: Content, options: Options) -> RawNetwork:
        """Read a file of this format. Its libraries are loaded only now."""
        raw: RawNetwork = import_module(f"engine.files.{self.module}").read(content, options)
        return raw


FORMATS = {
    "edges": Format("Edge list or table of edges (CSV, TSV, SNAP, KONECT)", "tables.reader"),
    "points": Format("Table of points: x and y, or latitude and longitude", "tables.reader"),
    "matrix": Format(
        "Adjacency or Laplacian matrix in a table, with or without labels", "tables.reader"
    ),
    "study": Format("Saved study", "study", study.SIGNATURE),
    # The first signature that fits wins: a study is JSON too, and DOT can hold GML's "graph [".
    "geojson": Format(
        "GeoJSON lines or points",
        "domains.geojson",
        _ABOVE_JSON + r'(?=[\[{])(.*?"type"\s*:\s*"(Feature|Geometry)Collection"'
        r'|(?=.*?"geometry"\s*:).*?"type"\s*:\s*"Feature"'
        # A bare geometry has its type and its coordinates in the outermost object.
        rf'|\{{(?={_SAME_OBJECT}"coordinates"\s*:\s*\[)'
        rf'{_SAME_OBJECT}"type"\s*:\s*"(Multi)?(Point|LineString|Polygon)"'
        r'|\{\s*"coordinates"\s*:\s*\[\s*\[[^"]*\Z)',  # The type may follow a long line.
    ),
    "json": Format(
        "Node-link or Cytoscape JSON, or JSON Lines",
        "graphs.node_link",
        _ABOVE_JSON + r'(\{\s*["}]|\[\s*[\[{]'
        r'|\[[-"\d][^\n\],]*,[^\n\]]*\]\s*\n\s*\[)',
    ),
    "gexf": Format("GEXF", "graphs.gexf", r"(?s)\A\s*(?=<).*<(\w+:)?gexf\b"),
    # The signature also matches web pages and other XML, so that the reader can say what is wrong.
    "graphml": Format("GraphML", "graphs.graphml", r"(?i)\A\s*<(\?xml|!|html\b|(\w+:)?graphml\b)"),
    "dot": Format(
        "Graphviz DOT",
        "graphs.dot",
        r"(?is)\A(\s|(//|#)[^\n]*+|/\*.*?\*/)*+(strict\s+)?(di)?graph\b"
        r'\s*+("(\\.|[^"])*+"|[^\s{,;]++)?(\s|//[^\n]*+|/\*.*?\*/)*+\{',
    ),
    "gml": Format("GML", "graphs.gml", r"(?im)(^[ \t]*|[\"\d][ \t]+)graph\s*\["),
    "pajek": Format("Pajek", "graphs.pajek", r"(?im)^[ \t]*\*[ \t]*vertices([ \t]+\d|[ \t]*$)"),
    "dimacs": Format(
        "DIMACS",
        "graphs.dimacs",
        r"\A(\s|[c%#].*+)*+p[ \t]+"
        r"(sp|edges?|col|clq|max|min|asn|tw|td|ds|cep|cnf|aux sp \w+)[ \t]+\d",
    ),
    "metis": Format("METIS", "graphs.metis", by_body=True),
    "ieee": Format("IEEE Common Data Format", "domains.ieee", r"(?m)^BUS DATA FOLLOWS"),
    "tgf": Format("Trivial Graph Format", "graphs.tgf", by_body=True),
    "adjacency": Format("Adjacency list", "graphs.adjacency", by_body=True),
    "matpower": Format(
        "MATPOWER case",
        "domains.matpower",
        r"(?m)^[ \t]*(function\s+mpc\s*=|(\w+\.)?bus[ \t]*=\s*\[)",
    ),
    "g2o": Format(
        "g2o or TORO pose graph",
        "domains.g2o",
        r"(?im)^(VERTEX|EDGE)(_SE[23]\S*|_XY|[23])[ \t]+\d+([ \t]+\S+){3}"
        r"|^(?-i:VERTEX( +[-+.,\de]+){4}|EDGE( +[-+.,\de]+){11}) *$",
    ),
    "epanet": Format(
        "EPANET", "domains.epanet", r"(?im)^[ \t]*\[(JUNC(TION)?|PIPE|CONDUIT|SUBCATCHMENT)S?\]"
    ),
    "tntp": Format("TNTP", "domains.tntp", r"(?i)\A\s*<NUMBER OF (ZONES|NODES|LINKS)>"),
    "mtx": Format(
        "Matrix Market",
        "matrices.market",
        r"(?i)\A\s*+%*[ \t]*MatrixMarket[ \t]+(matrix|vector)\b",
        # With no banner, the size line "n n m" stands out above pairs.
        hint=(".mtx", r"\A(%.*\n){0,99}%* *(\d+)[ \t]+\2[ \t]+\d+ *\n\d+[ \t]+\d+ *\n"),
    ),
    "matlab": Format(
        "MATLAB .mat",
        "matrices.matlab",
        # Versions 7.3 and 4 and Octave's text match too, so that the reader can give a remedy.
        magic=rb"MATLAB \d\.\d MAT|.{124}(\0\x01IM|\x01\0MI)|# Created by Octave"
        rb"|[\0-4]\0{3}.{8}[\0\x01]\0{3}.\0{3}[A-Za-z]",
    ),
    "numpy": Format(
        "NumPy .npy or .npz, SciPy .npz",
        "matrices.arrays",
        magic=rb"\x93NUMPY",
        contents=r"\A([^/\n]*\.npy\n)+\Z",
    ),
    "workbook": Format(
        "Excel or OpenDocument workbook",
        "workbooks.reader",
        magic=rb"\xd0\xcf\x11\xe0",
        contents=r"(?m)^(xl/workbook\.(xml|bin)|content\.xml)$",
    ),
}

# The start of YAML: any "key: value" lines, then a key with nested entries, or a list of records.
_YAML = re.compile(
    r"(([#%].*|---.*|[\w/-]+: +\S.*| *)\n)*+"
    r"([\w/-]+: *\n( *(#.*)?\n)*+( *- | +[\w/-]+:)| *- +\{?[\w-]+:)"
)
# The start of what this program saves of a result without its network, and what to call each.
_RESULTS = {
    r'\s*(\[\s*)?\{\s*"nodes": ?\d+,\s*"edges": ?\d+,[^{}]*?"leaders":': "a saved result",
    r'"?count"?[,;\t]"?leader"?[,;\t]"?degree"?[,;\t]': "a saved list of leaders",
}
_PICKLE = (
    "is a Python pickle, which is never opened since it can run code. If you trust it, load it "
    "in Python and pass the graph or matrix to engine.read, or save it as GraphML."
)
# Formats that are recognised but not read: a pattern for the first bytes, and the error message.
_REFUSED = {
    rb'(?s).{0,200}"pandapowerNet"': (
        "is a pandapower network. Save it as a MATPOWER case, with pandapower.converter.to_mpc."
    ),
    rb"(?s)\s*(@!IC|[01][ ,]+[\d.]+[ ,]+\d\d[ ,\d.]*/ )"
    rb"|.{0,60000}?\n ?0 */ *(?i:end of bus data)": (
        "is a PSS/E RAW case. Convert it with MATPOWER's psse2mpc, and give the result."
    ),
    rb"\0\0'\n\0{20}": "is a shapefile. Save its lines as GeoJSON.",
    rb"\x80[\x02-\x05]|ccopy_reg\n|c(numpy|scipy|networkx)\.[\w.]+\n\w+\n|\([dl]p\d\n": _PICKLE,
    rb"7z\xbc\xaf|Rar!\x1a|\(\xb5/\xfd": "is a 7z, RAR or Zstandard archive. Unpack it first.",
    rb"%PDF-\d|\{\\rtf": "is a PDF or RTF document. Save the network as plain text or CSV.",
    rb"version https://git-lfs": "is a Git LFS pointer. Download the file that it stands for.",
    rb"\x89HDF|PAR1\x15": "is an HDF5 or Parquet file. Save the edges as CSV.",
}


def read_content(content: Content, options: Options) -> RawNetwork:
    """Unpack a file and read it, in the format that `options` names or else the detected one."""
    found = unpack(content, options.sheet, binary_format)
    inner = found.content
    raw = _read(inner, replace(options, sheet=found.sheet))
    if found.sheet is not None and raw.sheet is None:
        if found.members:
            parts.require(found.sheet, found.members, "member", content.name)
        raw.notices.append(
            Caution(f"The sheet {quoted(found.sheet)} is not used: the file has just one.")
        )
    raw.name = content.name
    raw.notices[:0] = [*found.notices, *inner.notices]
    _note_archive_members(raw, found)
    return raw


def table_content(content: Content) -> Content:
    """The text of a node table, after unpacking it or taking it from a workbook's sheet."""
    found = unpack(content, None, binary_format, for_nodes=True)
    table = found.content
    if binary_format(table) == "workbook":
        from engine.files.workbooks.reader import node_table  # loads pandas

        table = node_table(table)
    table.notices[:0] = found.notices
    return table


def _note_archive_members(raw: RawNetwork, found: Unpacked) -> None:
    """Record in `raw` the other members of its archive, and any node table among them."""
    if found.member is None:
        return
    if found.node_table and raw.sources.size:
        name, unpacked = found.node_table
        raw.node_tables.append(("member", Content(unpacked(), name)))
    if len(raw.sheets) > 1:
        others = [member for member in found.members if member != found.member]
        raw.sheets = (*(f"{found.member}/{sheet}" for sheet in raw.sheets), *others)
        raw.sheet = f"{found.member}/{raw.sheet}"
    else:
        raw.sheets, raw.sheet = found.members, found.member


def _read(content: Content, options: Options) -> RawNetwork:
    format = _format(content, options.format)
    if format.module != "tables.reader":
        return format.reader(content, options)
    sheets, sheet = stacked.keep_one_table(content, options.sheet)
    content.text = arrows.in_columns(content.text)
    return replace(format.reader(content, options), sheets=sheets, sheet=sheet)


def _format(content: Content, asked: str | None) -> Format:
    binary = binary_format(content)
    # Of a workbook or an array, "edges" and "points" say what the rows are.
    if binary and (asked is None or FORMATS[asked].module == "tables.reader"):
        return FORMATS[binary]
    return FORMATS[asked or _detect(content)]


def binary_format(content: Content) -> str | None:
    """The name of the file's binary format, or None. Raises for a format in `_REFUSED`."""
    for magic, refusal in _REFUSED.items():
        if re.match(magic, content.data):
            raise InputError(f"{quoted(content.name)} {refusal}")
    members = open_zip(content).namelist() if is_zip(content.data) else []
    listing = "".join(f"{member}\n" for member in members)
    for name, format in FORMATS.items():
        if format.magic and re.match(format.magic, content.data, re.DOTALL):
            return name
        if format.contents and re.search(format.contents, listing):
            return name
    return None


def _detect(content: Content) -> str:
    """The name of a text file's format: by signature, then by extension, then by its body."""
    head = content.text[:_HEAD]
    for start, what in _RESULTS.items():
        if re.match(start, head):
            raise InputError(
                f"{quoted(content.name)} is {what}, which does not hold the network. Give the "
                "network's own file, or a study, which holds both. To get one, save the result as "
                "a study (--output NAME.study.json)."
            )
    for name, format in FORMATS.items():
        if format.signature and re.search(format.signature, head):
            return name
    file = plain_name(content.name).lower()
    for name, format in FORMATS.items():
        if format.hint and file.endswith(format.hint[0]) and re.search(format.hint[1], head):
            return name
    for name, format in FORMATS.items():
        if format.by_body and import_module(f"engine.files.{format.module}").matches(content):
            return name
    if _YAML.match(head):
        raise InputError(
            f"{quoted(content.name)} is YAML, which is not read. Save it as CSV, with the columns "
            "from and to for edges, or id, x and y for points."
        )
    return "edges"  # The reader of tables tells edges from points itself.
