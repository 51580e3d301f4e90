"""A demand that may be uncertain, as one line of text."""

import re
from collections.abc import Sequence
from typing import Any

from otplanner.editing.cells.kinds import Context, Number
from otplanner.plan.problems import quoted
from otplanner.values.notation import Unreadable
from otplanner.values.numbers import readings, tidy

EXAMPLES = ("190 ± 40", "150 to 450", "Poisson 190", "80: 30%; 140: 50%; 230: 20%")
FORMS = (
    f"A number, or {EXAMPLES[0]} (mean and standard deviation; type +-), {EXAMPLES[1]} (all equally likely), "
    f"{EXAMPLES[2]}, or {EXAMPLES[3]}."
)
_SHAPES = {
    "normal": (r"(?:normal )?(.+?) ?(?:±|\+/?-) ?(.+)", ("mean", "sd"), "{} ± {}"),
    "poisson": (r"poisson ?(.+)", ("mean",), "Poisson {}"),
    "uniform": (r"(?:uniform )?(.+?) ?(?:to|-|\.\.) ?(.+)", ("low", "high"), "{} to {}"),
}


class UncertainQuantity(Number):
    numeric = False
    has_choices = True
    completes = False
    sample = "Poisson 1000"

    def read(self, text: str, context: Context, old: Any = None) -> Any:
        plain = tidy(text).lower()
        try:
            if readings(text):
                return super().read(text, context)
            if ":" in plain:
                return self._read_table(plain, context)
            for name, (pattern, keys, _) in _SHAPES.items():
                if match := re.fullmatch(pattern, plain):
                    numbers = [Number().read(part, context) for part in match.groups()]
                    return {"distribution": name, **dict(zip(keys, numbers, strict=True))}
        except Unreadable as error:
            if error.question:
                raise
        raise Unreadable(f"{quoted(text)} is not a quantity.", FORMS)

    def write(self, value: Any, context: Context) -> str:
        if not isinstance(value, dict):
            return super().write(value, context)
        number, name = Number(), str(value.get("distribution"))
        if name in _SHAPES:
            return _SHAPES[name][2].format(*(number.write(value.get(key), context) for key in _SHAPES[name][1]))
        try:
            pairs = zip(value["values"], value["probabilities"], strict=True)
            return "; ".join(f"{number.write(v, context)}: {number.write(100 * p, context)}%" for v, p in pairs)
        except (KeyError, TypeError, ValueError):
            return str(value)

    def choices(self, context: Context) -> Sequence[str]:
        return EXAMPLES

    def _read_table(self, text: str, context: Context) -> Any:
        pairs = [entry.partition(":")[::2] for entry in re.split(r";|(?<=%),|, ", text) if entry.strip()]
        values = [Number().read(value, context) for value, _ in pairs]
        chances = [round(Number().read(p.replace("%", ""), context) / (100 if "%" in p else 1), 12) for _, p in pairs]
        return {"distribution": "table", "values": values, "probabilities": chances}
