"""Lists printed as text, with lines drawn between their rows or columns."""

import re
from collections import Counter

from otplanner.tables.grid import Grid

_RULE = re.compile(r"[\s|+:]*[-=_]{3}[-=_|+:\s]*")
_BOXES = str.maketrans(dict.fromkeys("│┃║", "|") | dict.fromkeys("─━═", "-") | dict.fromkeys("┌┐└┘├┤┬┴┼╔╗╚╝╠╣╦╩╬", "+"))
SEARCHED_LINES = 60


def read_ruled(text: str, notes: tuple[str, ...]) -> Grid | None:
    """None unless the text is such a list. Rows keep their line numbers."""
    head = text[:20_000].translate(_BOXES).splitlines()[:SEARCHED_LINES]
    if not (rules := [line for line in head if _RULE.fullmatch(line)]):
        return None
    lines = ["" if _RULE.fullmatch(line) else line for line in text.translate(_BOXES).splitlines()]
    if sum("|" in line for line in lines[:SEARCHED_LINES]) >= 2:
        return _barred(lines, notes)
    columns = max(([found.start() for found in re.finditer(r"\S+", rule)] for rule in rules), key=len)
    if len(columns) < 2 or "\t" in text:
        return None
    return Grid("", [_sliced(line, columns) for line in lines], notes=notes)


def _barred(lines: list[str], notes: tuple[str, ...]) -> Grid:
    """Page titles stand outside the frame."""
    usual = Counter(line.count("|") for line in lines if "|" in line).most_common(1)[0][0]
    framed = all(line.lstrip().startswith("|") for line in lines if line.count("|") == usual)
    first = next(number for number, line in enumerate(lines) if line.count("|") == usual)
    rows = [
        [cell.strip() for cell in (line.strip().removesuffix("|")[1:] if framed else line).split("|")]
        if "|" in line
        else []
        for line in lines
    ]
    if outside := [str(n + 1) for n, line in enumerate(lines) if n > first and line.strip() and "|" not in line]:
        notes += (f"Lines outside the ruled list were left out: {', '.join(outside[:10])}.",)
    return Grid("", rows, "|", notes)


def _sliced(line: str, starts: list[int]) -> list[str]:
    """A line whose words run across the columns is a title, and stays whole."""
    if any(line[start - 1 : start].strip() and line[start : start + 1].strip() for start in starts[1:]):
        return [line.strip()]
    return [line[start:end].strip() for start, end in zip([0, *starts[1:]], [*starts[1:], None], strict=True)]
