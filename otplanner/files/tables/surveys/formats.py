"""Number formats that change what a cell means: codes such as 0000 or "P-"000, and units such as 0.0 "h"."""

import re
from collections.abc import Callable, Sequence
from functools import partial

from otplanner.editing.numbers import Exact, readings

Meaning = Callable[[float], str | None]  # a number's text; None if it is just the number
_TOKEN = re.compile(r'"([^"]*)"|\\(.)|([-+ ():$])|([0#])|[_*].|\[(?:[A-Za-z]{3,}\d*|\$-[0-9A-Fa-f]+)\]')
_TIMED = re.compile(r"[\d#.,'\s]*[\d#]\s*(?:(h|hrs?|hours?|std|stunden)|s|secs?|seconds?|sek)\.?\s*", re.IGNORECASE)
LARGEST_EXACT = 1e15


def meaning_of(number_format: str) -> Meaning | None:
    """For a format of Excel's. None for a date or a plain amount."""
    bare = re.sub(r'_.|["\\]', "", number_format.partition(";")[0]).replace("General", "0")
    if unit := _TIMED.fullmatch(bare):
        return partial(_duration, hours=bool(unit[1]))
    pieces, at = [], 0
    while at < len(number_format) and number_format[at] != ";":
        if not (token := _TOKEN.match(number_format, at)):
            return None
        if token.lastindex and token[token.lastindex]:
            pieces.append((token[token.lastindex], token.lastindex == 4))
        at = token.end()
    is_plain = re.fullmatch(r"#*0?", "".join(text for text, _ in pieces).strip())
    return partial(_code, pieces=pieces) if any(is_digit for _, is_digit in pieces) and not is_plain else None


def meant_by(shown: str, number: float) -> str | None:
    """For a file that holds the text shown, and not the format."""
    if unit := _TIMED.fullmatch(shown):
        return _duration(number, hours=bool(unit[1]))
    if not _is_whole(number) or re.sub(r"\D", "", shown).lstrip("0") != str(int(number)).lstrip("0"):
        return None
    return Exact(number, shown) if shown.startswith("0") or number not in readings(shown).values() else None


def duration_text(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds, 3), 60)
    return f"{int(minutes // 60)}:{int(minutes % 60):02}:{seconds:06.3f}"


def _duration(number: float, *, hours: bool) -> str | None:
    return duration_text(number * (3600 if hours else 1)) if 0 <= number < LARGEST_EXACT else None


def _is_whole(number: float) -> bool:
    return 0 <= number < LARGEST_EXACT and number == int(number)


def _code(number: float, pieces: Sequence[tuple[str, bool]]) -> str | None:
    """Each piece is a text, and whether that stands for a digit."""
    if not _is_whole(number):
        return None
    digits, shown = str(int(number)).lstrip("0"), ""
    places = sum(is_digit for _, is_digit in pieces)
    for text, is_digit in reversed(pieces):
        if is_digit:
            places -= 1
            taken = digits[-1:] if places else digits  # the first place takes all that is left
            digits, text = digits.removesuffix(taken), taken or text.strip("#")
        shown = text + shown
    return Exact(number, shown.strip())
