"""The report's pieces of HTML and SVG. Every function escapes the text that it is given."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from engine.model.markup import escaped

NUMBER, NAME, WORD = "number", "name", "word"  # the styles of a table's columns
MOST_ROWS = 120  # of nodes or of leaders, which fill about three printed pages


class Heading(NamedTuple):
    """The head of a table's column. Neighbours with one `group` share a heading above theirs."""

    title: str
    style: str = NUMBER
    group: str = ""


def heading(title: str) -> str:
    return f"<h2>{escaped(title)}</h2>"


def paragraph(text: str, style: str = "") -> str:
    return f"<p{_styled(style)}>{escaped(text)}</p>"


def bullets(title: str, lines: Sequence[str], style: str = "") -> list[str]:
    """A section that lists `lines`, or nothing if there are none."""
    items = "".join(f"<li>{escaped(line)}</li>" for line in lines)
    return [f"<section{_styled(style)}>{heading(title)}<ul>{items}</ul></section>"] * bool(lines)


def table(
    headings: Sequence[Heading], rows: Iterable[Sequence[str]], has_total: bool = False
) -> str:
    """A table whose head repeats on each printed page, and that scrolls on a narrow screen.

    With `has_total`, its last row stands out.
    """
    groups: list[list[Heading]] = []
    for each in headings:
        if groups and groups[-1][0].group == each.group:
            groups[-1].append(each)
        else:
            groups.append([each])
    above = "".join(
        f'<th colspan="{len(run)}">'
        + f"<span>{escaped(run[0].group)}</span>" * bool(run[0].group)
        + "</th>"
        for run in groups
    )
    titles = "".join(f'<th class="{each.style}">{escaped(each.title)}</th>' for each in headings)
    head = f'<tr class="groups">{above}</tr>' * any(each.group for each in headings)
    body = "\n".join(
        "<tr>"
        + "".join(
            f'<td class="{each.style}">{escaped(cell)}</td>'
            for each, cell in zip(headings, row, strict=True)
        )
        + "</tr>"
        for row in rows
    )
    style = "wide" + " totalled" * has_total
    return (
        f'<div class="{style}"><table><thead>{head}<tr>{titles}</tr></thead>\n'
        f"<tbody>{body}</tbody></table></div>"
    )


def captioned(pictures: str, caption: str) -> str:
    return f"<figure>{pictures}<figcaption>{escaped(caption)}</figcaption></figure>"


def svg(parts: Iterable[str], box: Sequence[float], name: str) -> str:
    """A picture of the `box` (left, top, width, height), at that size or less."""
    view, body = " ".join(f"{side:.0f}" for side in box), "\n".join(parts)
    size = f'viewBox="{view}" width="{box[2]:.0f}"'
    return f'<svg {size} role="img" aria-label="{escaped(name)}">{body}</svg>'


def svg_text(x: float, y: float, text: str, anchor: str = "middle", style: str = "") -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f"<text {place}{_styled(style)}>{escaped(text)}</text>"


def shortened(label: str, longest: int = 20) -> str:
    """A label on one line. A long one keeps both ends, since labels often differ only at one."""
    if len(label) > longest:
        label = f"{label[: longest // 2]}…{label[longest // 2 + 1 - longest :]}"
    return "".join(char if char.isprintable() else " " for char in label)


def _styled(style: str) -> str:
    return f' class="{style}"' if style else ""
