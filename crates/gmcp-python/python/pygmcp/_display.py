"""Answers as text and as drawings. The caller's text stays text in both."""

import html
import math
from collections.abc import Sequence
from typing import NamedTuple

MOST_BARS = 10
MOST_CHAINS = 4
_MOST_LINKS = 14
_LONGEST_NAME = 32
_COLUMN, _ROW, _MARGIN, _TITLE = 270, 48, 16, 36


class Link(NamedTuple):
    """An arrow in the drawing of a route: its caption, and the node that it leads to."""

    caption: str
    node: object
    is_tight: bool = False


class Chain(NamedTuple):
    """A route to be drawn."""

    heading: str
    start: object
    links: Sequence[Link]


def shown(node: object) -> str:
    """A short name that a terminal or an XML parser takes for text."""
    name = str(node)
    if len(name) > _LONGEST_NAME:
        name = name[: _LONGEST_NAME - 1] + "…"
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in name)


def arrows(nodes: Sequence[object]) -> str:
    """A path on one line."""
    if len(nodes) > 8:
        nodes = [*nodes[:3], f"({len(nodes) - 6} more)", *nodes[-3:]]
    return " → ".join(map(shown, nodes))


def drawing(title: str, chains: Sequence[Chain]) -> str:
    """An SVG of routes side by side, each from top to bottom, with bottlenecks in red."""
    chains = [chain._replace(links=_shortened(chain.links)) for chain in chains]
    width = max(_COLUMN * len(chains), 8 * len(title)) + 2 * _MARGIN
    height = 2 * _TITLE + _ROW * max((len(chain.links) for chain in chains), default=0) + _MARGIN
    parts = [_text(_MARGIN, _TITLE - 14, title, 'font-weight="bold"')]
    for place, chain in enumerate(chains):
        x, top = 2 * _MARGIN + _COLUMN * place, 2 * _TITLE
        parts.append(_text(x - _MARGIN, top - 22, chain.heading, 'fill="#555"'))
        for row, link in enumerate(chain.links):
            y, colour = top + _ROW * row, "#c0392b" if link.is_tight else "#555"
            arrow = f"M{x} {y + 8}v{_ROW - 17}m-4 -7l4 7l4 -7"
            parts.append(f'<path d="{arrow}" fill="none" stroke="{colour}" stroke-width="2"/>')
            parts.append(_text(x + 14, y + _ROW // 2 + 4, link.caption, f'fill="{colour}"'))
        for row, node in enumerate([chain.start, *(link.node for link in chain.links)]):
            parts.append(f'<circle cx="{x}" cy="{top + _ROW * row}" r="5" fill="#1f5fa8"/>')
            parts.append(_text(x + 14, top + _ROW * row + 4, shown(node), 'font-weight="bold"'))
    return _svg(width, height, parts)


def bars(title: str, rows: Sequence[tuple[object, float]]) -> str:
    """An SVG with a bar for each amount."""
    longest = max((amount for _, amount in rows if amount < math.inf), default=0) or 1
    parts = [_text(_MARGIN, _TITLE - 14, title, 'font-weight="bold"')]
    for row, (name, amount) in enumerate(rows):
        y, length = _TITLE + _ROW // 2 * row, round(_COLUMN * min(amount / longest, 1))
        parts.append(_text(_COLUMN - 8, y + 13, shown(name), 'text-anchor="end"'))
        parts.append(f'<rect x="{_COLUMN}" y="{y}" width="{length}" height="16" fill="#c0392b"/>')
        parts.append(_text(_COLUMN + length + 8, y + 13, f"{amount:.6g}", 'fill="#555"'))
    return _svg(2 * _COLUMN + 6 * _MARGIN, _TITLE + _ROW // 2 * len(rows) + _MARGIN, parts)


def _svg(width: int, height: int, parts: Sequence[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        'font-family="sans-serif" font-size="13">'
        f'<rect width="100%" height="100%" fill="white"/>{"".join(parts)}</svg>'
    )


def _shortened(links: Sequence[Link]) -> Sequence[Link]:
    if len(links) <= _MOST_LINKS:
        return links
    kept = _MOST_LINKS // 2 - 1
    middle = links[kept:-kept]
    is_tight = any(link.is_tight for link in middle)
    return [*links[:kept], Link(f"{len(middle)} hops", middle[-1].node, is_tight), *links[-kept:]]


def _text(x: int, y: int, text: str, style: str) -> str:
    return f'<text x="{x}" y="{y}" {style}>{html.escape(text)}</text>'
