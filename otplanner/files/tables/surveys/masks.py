"""Excel's number formats that show a whole number as a code, such as 0000 or "P-"000\\-00."""

import re
from functools import lru_cache

_TOKEN = re.compile(r'"([^"]*)"|\\(.)|([-+ ():$])|([0#])|[_*].|\[(?:[A-Za-z]{3,}\d*|\$-[0-9A-Fa-f]+)\]')
LARGEST_EXACT = 1e15
Mask = tuple[tuple[str, bool], ...]  # each piece, and whether it stands for a digit


@lru_cache(maxsize=256)
def mask_of(number_format: str) -> Mask:
    """Empty for an amount, a date, or a format that shows a whole number as it is."""
    pieces, at = [], 0
    while at < len(number_format) and number_format[at] != ";":
        if not (token := _TOKEN.match(number_format, at)):
            return ()
        if token.lastindex and token[token.lastindex]:
            pieces.append((token[token.lastindex], token.lastindex == 4))
        at = token.end()
    digits = [text for text, is_digit in pieces if is_digit]
    adds_something = digits.count("0") > 1 or any(text.strip() for text, is_digit in pieces if not is_digit)
    return tuple(pieces) if digits and (adds_something or _has_inner_gap(pieces)) else ()


def is_code(number: float) -> bool:
    return 0 <= number < LARGEST_EXACT and number == int(number)


def masked(number: float, mask: Mask) -> str | None:
    if not is_code(number):
        return None
    digits, shown = str(int(number)).lstrip("0"), ""
    places = sum(is_digit for _, is_digit in mask)
    for text, is_digit in reversed(mask):
        if is_digit:
            places -= 1
            taken = digits[-1:] if places else digits  # the first place takes all that is left
            digits, text = digits.removesuffix(taken), taken or text.strip("#")
        shown = text + shown
    return shown.strip() or "0"


def _has_inner_gap(pieces: list[tuple[str, bool]]) -> bool:
    return " " in "".join(text for text, _ in pieces).strip()
