"""Infers what a column or an attribute holds from its name."""

import re
from collections.abc import Iterable
from functools import cache

from engine.model.columns import named

_NODE = r"(node|vertex|bus|station|stn|junction|sensor|mote|point|site)"
_ID = r"(id|name|label|no|number|index)"
_UNIT = r"([mckµunp]?[ms]|deg|ppm|k(cal|j)( mol)?)"
# Rules out names such as "error rate", where "error" or "std" is not a measurement's uncertainty.
_NOT_OTHER_ERROR = (
    r"(?!.*\b(rate|ratio|count|code|flag|type|id|message|msg|status|bit|packet|abs|absolute|"
    r"signed|unsigned|residual|factor)s?\b)"
)
_LENGTH_UNIT = r"[cm]?m|ft|mi|[mµμun]?s|sec|seconds|min|h|hours|days|ohms?"
_EFFECT = r"(te|md|smd|rd|(log|ln) ?(or|rr|hr)|effect|estimate|diff|difference|d?dg|dd g|dh)"
_DISTANCES = (
    r"\b(distances?|dist|distmat|lengths?|costs?|km|miles|resistances|reactances|impedances)\b"
)
_PLACE = r"(location|loc|position|pos|coordinate|coord|graphics)"

# For each meaning, patterns for the `words` of a name. Earlier patterns are preferred.
_PATTERNS = {
    "source": (
        rf"({_NODE} ?)?(source|from|src|origin)( ?{_NODE})?( ?{_ID})?",
        rf"(start|init|sender|tail|parent|f)( ?{_NODE})?( ?{_ID})?",
    ),
    "target": (
        rf"({_NODE} ?)?(target|to|dst|dest|destination|tgt|trg)( ?{_NODE})?( ?{_ID})?",
        rf"(end|finish|term|receiver|recipient|head|child|sink|t)( ?{_NODE})?( ?{_ID})?",
    ),
    "id": (rf"({_NODE} ?)?id", rf"{_NODE}( ?(no|number))?", r"\w+ id"),
    "label": (r"label", rf"({_NODE} ?)?(name|label)", r"display ?name"),
    "x": (rf"({_PLACE} ?)?x( ?{_PLACE})?( (m|km|cm|mm|ft))?", r"easting"),
    "y": (rf"({_PLACE} ?)?y( ?{_PLACE})?( (m|km|cm|mm|ft))?", r"northing"),
    "latitude": (r"(\w+ )?(latitude|lat)( deg(rees)?)?",),
    "longitude": (r"(\w+ )?(longitude|long|lon|lng)( deg(rees)?)?",),
    "z": (rf"({_PLACE} ?)?z( ?{_PLACE})?( (m|km|cm|mm|ft))?",),
    # The names of weights. `_PRECEDENCE` says which comes first.
    "weight": (r"(edge ?)?weights?",),
    "variance": (
        r"(\w+ )?varian(ce|za?)( \w+)?|var( \w+ ?[2²])?|sigma ?(2|sq|squared)( \w+ ?[2²])?"
        r"|(sigma|σ)²( \w+)*",
        rf"{_NOT_OTHER_ERROR}(\w+ )*variance( \w+)*",
    ),
    "sigma": (
        r"(\w+ )?(sigma|σ|std|stde?v|stddev|stderr|standard (deviation|error))( \w+){0,2}",
        rf"(\w+ )?(s ?d|s ?e|sem|err|error|uncertainty)(( in)? {_UNIT})?|(se|sd) {_EFFECT}",
        rf"(s ?d|se|sem|st ?dev)( \w+){{0,4}} ({_UNIT}|mol)|st dev|sigmas",
        r"(standardabweichung|mittlerer fehler|[ée]cart type|desviaci[oó]n \w+)( \w+){0,2}",
        r"(\w+ )?[1-3] ?(sigma|σ|sd|se)( \w+){0,2}|(u ?|sigma|sd|error)9[059]( \w+){0,2}",
        rf"{_NOT_OTHER_ERROR}(\w+ )*(sigma|σ|std|stde?v|stddev|stderr|standard deviation|err|error|"
        rf"uncertainty|(sd|se|sem)(?= {_UNIT}$))( \w+)*",
    ),
    "information": (r"(fisher )?information|inverse variance",),
    "strength": (
        r"w|wt|values?|counts?|strength|conductance|susceptance|capacity|similarity",
        r"multiplicity|affinity|coupling|intensity|gewicht|poids|peso",
    ),
    "length": (
        r"length|len|distance|dist|resistance|impedance|reactance",
        r"(\w+ )?(length|distances?|dist|resistance|reactance)( \w+)?",
        r"länge|entfernung|distanz|longueur|distancia|distanza|km|miles|met(er|re)s",
    ),
    "tally": (r"frequency|freq", r"(\w+ )?(weight|strength|count)( \w+)?"),
    "time": (
        r"cost|time|duration|delay|latency",
        r"(?!outage|repair|capital)(\w+ )?(cost|duration|delay|latency)( \w+)?",
        r"(travel ?)?time( (s|sec|seconds|ms|min|minutes|h|hours))?|minutes",
    ),
    # Words that say what a column means once it is chosen, but are no reason to choose it.
    "like strength": (r"admittance|bandwidth|throughput|coherence|correlation|trips|volume",),
    "like length": (r"lengths|ranges?|baseline|separation|times|rtt|ping|tof|costs|hops",),
    "like sigma": (
        r"rmse?|unc|ppm|(sigma|error|err|std|sd)\d",
        rf"(accuracy|precision|9[059] ci|ci ?9[059]) {_UNIT}",
    ),
    "of a node": (r"(\w+ )*(importance|gain|kappa|rank|order|priority|score|demand)( \w+)*",),
    "date": (r"(\w+ )*(date|day)( \w+)*",),
    "level of confidence": (r"confidence( level)?|conf level|coverage( factor)?|k factor",),
    "mark": (r"odometry|added",),
    "in service": (r"(\w+ )?(in ?service|in use|status|active|enabled)",),
    "kind of node": (
        r"(\w+ )?(person|people|friend|user|follower|followee|ego|alter|actor|author|coauthor|"
        r"character|member|employee|manager|student|teacher|mentor|mentee|partner|player|team|"
        r"winner|loser|home|away|caller|callee|buyer|seller|supplier|customer|company|city|town|"
        r"country|airport|departure|arrival|gene|protein|bait|prey|predator|species|word|page|"
        r"citing|cited|subject|object|host|server|client|router|switch|device|agent|robot|"
        r"ligand|neighbou?r|"
        r"first|second|left|right|upstream|downstream|name|node|vertex|von|nach|quelle|ziel|"
        r"origen|destino|origem|origine|cible|départ|arrivée|source|target|from|to)s?( \w+)?",
    ),
    "made up": (r"(v|x|var)?\d",),  # by pandas, R or MATLAB, for a column with no name
    "part": (r"leg|phase|part|stage",),
    "row number": (
        r"|index|idx|row|no|nr|unnamed 0|edge|link|((edge|link) ?)?(id|no|number)",
        r"fid|oid|object ?id|s[lr]? no|lfd nr",
    ),
}


# The kinds of name that a weight column can have, the most certain first, each with the meaning
# that it gives the numbers.
_PRECEDENCE = {
    "weight": "strength",
    "variance": "variance",
    "sigma": "sigma",
    "information": "information",
    "strength": "strength",
    "length": "length",
    "tally": "strength",
    "time": "length",
}
_HINTS = _PRECEDENCE | {f"like {means}": means for means in ("strength", "length", "sigma")}
_INVERSES = {"strength": "length", "variance": "information", "information": "variance"}
# Substitutions that turn the name of one end of an edge into that of the other: node1 into node2.
_OPPOSITES = (
    (r"^(\D{2,}|[nv])0$", r"\g<1>1"),
    (r"^(\D{2,}|[nv])1$", r"\g<1>2"),
    (r"(?<= )a$", "b"),
    (r"(?<= )a$", "z"),
    (r"\bi$", "j"),
    (r"\bu$", "v"),
    *(
        (rf"^{one}(?! ?(date|time|year|day))|(?<= ){one}$", other)
        for one, other in (
            ("from", "to"),
            ("source", "target"),
            ("src", "dst"),
            ("local", "remote"),
        )
    ),
)


def words(name: str) -> str:
    """A name as lower-case words: both 'FromNodeId' and 'from_node_ID' give 'from node id'."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:100])
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def matching(meaning: str, names: Iterable[str]) -> list[str]:
    """The names that have a `meaning`, which is a key of `_PATTERNS`, the most certain first."""
    spelled = {name: words(name) for name in names}
    found = (n for p in _compiled(meaning) for n, text in spelled.items() if p.fullmatch(text))
    return list(dict.fromkeys(found))


@cache
def _compiled(meaning: str) -> list[re.Pattern[str]]:
    """A meaning's patterns, compiled once: other code can push them out of `re`'s own cache."""
    return list(map(re.compile, _PATTERNS[meaning]))


def find(meaning: str, names: Iterable[str]) -> str | None:
    """The name that most certainly has the given `meaning`, or None if no name has it."""
    return next(iter(matching(meaning, names)), None)


def weight_candidates(names: Iterable[str]) -> list[str]:
    """The names that could hold the weight, in order of precedence."""
    names = list(names)
    return list(dict.fromkeys(name for kind in _PRECEDENCE for name in matching(kind, names)))


def weight_meaning(name: str) -> str:
    """What a column's name says its numbers are, such as "length". The default is "strength"."""
    return read_weight_name(name)[0]


def read_weight_name(name: str) -> tuple[str, bool]:
    """What a column's name says its numbers are, and whether that is certain or only a guess."""

    def meaning_of(text: str) -> str | None:
        return next((means for kind, means in _HINTS.items() if find(kind, [text])), None)

    parts = words(name).split()
    said = [means for word in parts if word != "value" and (means := meaning_of(word))]
    if not re.match(_NOT_OTHER_ERROR, words(name)):
        said = [means for means in said if means in ("strength", "length")]
    units = [word for word in parts if re.fullmatch(_LENGTH_UNIT, word)]
    whole = meaning_of(name)
    by_unit = "length" if parts[1:] and units == parts[-1:] else None
    meaning = whole or (said[-1] if said else by_unit)
    if meaning and ({"inverse", "inv", "reciprocal"} & set(parts) or name.startswith("1/")):
        return _INVERSES.get(meaning, "strength"), meaning == "variance"
    if whole in ("variance", "sigma", "information"):
        return whole, True
    agreed = set(said) <= {meaning} <= {"strength", "length"} and "per" not in parts
    return meaning or "strength", agreed and bool(whole or said)


def says_distances(text: str) -> bool:
    """Whether a title or a name speaks of distances."""
    return re.search(_DISTANCES, words(text)) is not None


def pick(wanted: str, names: Iterable[str]) -> str | None:
    """The name meant by `wanted`: in any case, without its unit, or 3 for 'column 3'."""
    spelled = {name: words(name) for name in names}
    if wanted in spelled:
        return wanted
    ways = (f"column {wanted}", words(wanted))
    alike = (name for name, text in spelled.items() if text and text in ways)
    return next(alike, None) or named(wanted, spelled)


def find_pair(first: str, second: str, names: Iterable[str]) -> tuple[str, str] | None:
    """A name for each of two meanings, such as "x" and "y", or None unless both are found."""
    names = list(names)
    one, other = find(first, names), find(second, names)
    return None if one is None or other is None else (one, other)


def usual_ends(names: Iterable[str]) -> tuple[str, str] | None:
    """The names source and target, from and to, or start and end, if such a pair is present.

    Such a pair is certain even beside a column like 'Source' for the origin of the data.
    """
    spelled = {
        words(name): name for name in sorted(names, key=str.islower)
    }  # 'source' over 'Source'
    for first, second in (
        ("source", "target"),
        ("from", "to"),
        ("start", "end"),
        ("start", "finish"),
    ):
        if first in spelled and second in spelled:
            return spelled[first], spelled[second]
    return None


def coordinates(names: Iterable[str]) -> tuple[str, str] | None:
    """The names of the horizontal and the vertical coordinate."""
    names = list(names)
    return find_pair("longitude", "latitude", names) or find_pair("x", "y", names)


def numbered_pairs(names: Iterable[str]) -> list[tuple[str, str]]:
    """The pairs of names like station1 and station2, 'Gene A' and 'Gene B', src_ip and dst_ip."""
    spelled = {words(name): name for name in names}
    return [
        (name, spelled[partner])
        for text, name in spelled.items()
        for pattern, opposite in _OPPOSITES
        if (partner := re.sub(pattern, opposite, text, count=1)) != text and partner in spelled
    ]


def numbered_pair(names: Iterable[str]) -> tuple[str, str] | None:
    """The first pair of names like station1 and station2, or None if there is none."""
    return next(iter(numbered_pairs(names)), None)
