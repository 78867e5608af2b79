"""Recognises links that are typed with an arrow, as in "Upper Farm -> Low Mill 2.5"."""

from __future__ import annotations

import re
from typing import NamedTuple

from engine.files import names
from engine.files.content import data_lines
from engine.files.tables.name_lists import heads_nodes

# Each mark comes before the marks that are part of it.
ARROWS = ("<-->", "<->", "<=>", "-->", "->", "<--", "<-", "=>", ">>", "→", "⟶", "←", "↔", "⇒", "⇌")
DASHES = ("---", "--", "~", "–", "—")  # These also stand in ranges, and for missing values.

_PROBE = 65_536
_LONGEST_TITLE, _LONGEST_LINE = 6, 300
_MARK = "|".join(map(re.escape, (*ARROWS, *DASHES))) + "|(?<= )-(?= )"
_NUMBER = r"[-+]?(?:\d+[.,]?\d*+|\.\d+)(?:[eE][-+]?\d+)?"
_VALUE = rf"{_NUMBER}(?: ?(?:[kcm]?m|m?s|k(?:cal|J)/mol)\b)?"
_NAME = r'[^\s,;|"](?:[^\t\n,;|"]*?[^\s,;|"])??'
_LINK = re.compile(
    rf"[ \t]*(?P<left>{_NAME}) *(?P<mark>{_MARK}) *(?P<right>{_NAME})"
    rf"(?P<numbers>(?:(?:[:=]? +|: *| *[\t,;] *| += +| +[(\[]){_VALUE}[)\]]?)*+)[ \t;]*"
)
_NUMBERED = re.compile(r"(\D.*) \d+")
_HEADING = re.compile(r"\S+(?: [(\[][^)\]]*[)\]])?")


class Link(NamedTuple):
    """The parts of a line with an arrow. `numbers` is all that follows the second name."""

    left: str
    mark: str
    right: str
    numbers: str


def first_links(text: str) -> list[Link]:
    """The links at the top of a text, if each line below any title is two names and an arrow.

    The list is empty otherwise, and also if the words beside the arrow are no names with spaces
    but cells of their own, as in "a -> b c" above "b -> c".
    """
    head = text if len(text) <= _PROBE else text[:_PROBE].rpartition("\n")[0]
    lines = data_lines(head) if re.search(_MARK, head) else []
    first = next((at for at, line in enumerate(lines[:_LONGEST_TITLE]) if _link(line)), None)
    if first is None or 2 * first > len(lines) or (first and heads_nodes(lines[first - 1])):
        return []
    links = []
    for line in lines[first + _names_ends(lines[first]) :]:
        if (link := _link(line)) is None:
            return []
        links.append(link)
    lefts, rights = {link.left for link in links}, {link.right for link in links}
    for one, other in ((lefts, rights), (rights, lefts)):
        words = {
            word
            for name in other
            if " " in name and not _NUMBERED.fullmatch(name)
            for word in name.split()
        }
        if not any(" " in name for name in one) and words & (one | other):
            return []
    return links


def in_columns(text: str) -> str:
    """A text of links with arrows as a table with tabs: an end, the arrow, an end, any numbers.

    Any other text is returned as it is, and so is one that a table's separators already part well.
    """
    links = first_links(text)
    # In "1 -> 2,5" the comma would pass for a decimal mark, so it does not part the cells well.
    tails = (link.right[-1] + link.numbers for link in links)
    if not links or any(re.search(r"[\t;]|\D,|, |,.*,", tail) for tail in tails):
        return text
    lines = data_lines(text[:_PROBE])
    top = next(at for at, line in enumerate(lines) if _link(line) and not _names_ends(line))
    ends = {end for link in links for end in (link.left, link.right)}
    spaced = [f" {link.mark} " in line for link, line in zip(links, lines[top:], strict=False)]
    are_words = not any(" " in end for end in ends)
    if are_words and not any(spaced):
        return text
    stems = _stems_of_numbered_names(links, ends, are_words)
    marked = any(re.search(r"^,|[^-+.,\deE ]", link.numbers) for link in links) or lines[
        top
    ].endswith(";")
    is_plain = are_words and all(spaced) and not (marked or stems)
    if is_plain and not top:
        return text
    rows = text.split("\n")
    start = rows.index(lines[top])
    rows[start:] = (
        "\t".join(row.split()) if is_plain else _row(row, stems) for row in rows[start:]
    )
    if top and (header := _header(lines[top - 1], len(re.findall(_VALUE, links[0].numbers)))):
        rows[rows.index(lines[top - 1])] = header
    return "\n".join(rows)


def _link(line: str) -> Link | None:
    """The parts of a line that has just one arrow, or None."""
    found = _LINK.fullmatch(line) if len(line) <= _LONGEST_LINE else None
    if found is None or re.search(_MARK, f" {found['right']} "):
        return None
    if found["left"][-1] in ")]" and re.match(r" +[(\[]", found["numbers"]):
        return None  # As in "Salem (12)", the brackets may be part of a name.
    return Link(*found.group("left", "mark", "right", "numbers"))


def _names_ends(line: str) -> bool:
    return names.usual_ends(line.split()) is not None


def _stems_of_numbered_names(links: list[Link], ends: set[str], are_words: bool) -> set[str]:
    """The words that a number follows as part of a name, as in "BM 2", and not as a weight."""
    stems = {found[1] for link in links if (found := _NUMBERED.fullmatch(link.left))}
    numbered = [link for link in links if link.numbers]
    if not are_words and 2 * len(numbered) < len(links):
        bare = {link.left for link in links} | {link.right for link in links if not link.numbers}
        stems |= ends - bare
    return stems


def _row(line: str, stems: set[str]) -> str:
    """A line with an arrow as cells parted by tabs. Any other line is returned as it is."""
    link = _link(line) if data_lines(line) else None
    if link is None:
        return line
    right, numbers = link.right, link.numbers
    if right in stems and (own := re.match(r" \d+(?![.,\d])", numbers)):
        right, numbers = right + own[0], numbers[own.end() :]
    return "\t".join([link.left, link.mark, right, *re.findall(_VALUE, numbers)])


def _header(line: str, numbers: int) -> str | None:
    """The line above the links as a header for their columns, or None if it is a title."""
    words = _HEADING.findall(line)
    over_numbers = words[max(len(words) - numbers, 1) :]
    if _names_ends(line) or names.weight_candidates(over_numbers):
        return "\t".join(["from", "", "to", *over_numbers])
    return None
