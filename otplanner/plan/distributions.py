"""Uncertain quantities, as a plan states them."""

from typing import Annotated, Literal, Self

from pydantic import Field, TypeAdapter, ValidationInfo, field_validator, model_validator
from pydantic.functional_validators import PlainValidator

from otplanner.plan.fields import Amount, Record, refusal
from otplanner.plan.problems import did_you_mean, quoted
from otplanner.plan.size_limits import MAX_POISSON_MEAN, MAX_TABLE_VALUES

SUM_TOLERANCE = 1e-6


class Normal(Record):
    """A negative draw counts as 0."""

    distribution: Literal["normal"]
    mean: Amount
    sd: Amount


class Poisson(Record):
    distribution: Literal["poisson"]
    mean: Annotated[Amount, Field(le=MAX_POISSON_MEAN)]


class Uniform(Record):
    distribution: Literal["uniform"]
    low: Amount
    high: Amount

    @field_validator("high")
    @classmethod
    def _not_below_low(cls, high: float, info: ValidationInfo) -> float:
        if high < info.data.get("low", 0):
            raise refusal(f"The high end, {high:g}, is below the low end, {info.data['low']:g}.", "Swap them.")
        return high


class Tabled(Record):
    distribution: Literal["table"]
    values: Annotated[tuple[Amount, ...], Field(min_length=1, max_length=MAX_TABLE_VALUES)]
    probabilities: tuple[Amount, ...]

    @model_validator(mode="after")
    def _sums_to_one(self) -> Self:
        if len(self.values) != len(self.probabilities):
            cause = f"There are {len(self.values)} values but {len(self.probabilities)} probabilities."
            raise refusal(cause, "Give one probability for each value.")
        if abs(sum(self.probabilities) - 1) > SUM_TOLERANCE:
            raise refusal(f"The probabilities sum to {sum(self.probabilities):.7g}.", "Make them sum to 1 (100%).")
        return self


Distribution = Normal | Poisson | Uniform | Tabled
_BY_NAME: dict[str, type[Distribution]] = {"normal": Normal, "poisson": Poisson, "uniform": Uniform, "table": Tabled}


def _read_quantity(value: object) -> float | Distribution:
    if not isinstance(value, dict):
        return value if isinstance(value, Distribution) else float(TypeAdapter(Amount).validate_python(value))
    name = value.get("distribution")
    if not isinstance(name, str) or name not in _BY_NAME:
        remedy = f'{did_you_mean(str(name), _BY_NAME)}Set "distribution" to normal, poisson, uniform or table.'
        raise refusal(f"{quoted(name)} is not a known distribution.", remedy)
    return _BY_NAME[name].model_validate(value)


Quantity = Annotated[float | Distribution, PlainValidator(_read_quantity)]
