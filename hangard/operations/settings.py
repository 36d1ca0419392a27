"""The settings that planning depends on. The service adds its own in `hangard.service.config`."""

from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import Field, field_validator

from hangard.model.lengths import Units
from hangard.model.problem import Hangar
from hangard.model.values import Hours, Money, Record
from hangard.operations.aircraft_types import (
    Dimensions,
    Override,
    TypeCode,
    checked_overrides,
    look_up,
)
from hangard.planner.solve import Method

MAX_SECONDS = 86_400
MAX_SEED = 2**31 - 1


class Planning(Record):
    interval_seconds: Annotated[float, Field(ge=0.01, le=MAX_SECONDS)] = 300
    time_limit_seconds: Annotated[float, Field(gt=0, le=MAX_SECONDS)] = 60
    gap: Annotated[float, Field(ge=0, lt=1)] = 0
    horizon_days: Annotated[float, Field(gt=0, le=36_500)] = 730
    freeze_hours: Hours = 12
    change_penalty: Money = 50
    method: Method = "auto"
    seed: Annotated[int, Field(ge=0, le=MAX_SEED)] = 0


class Penalties(Record):
    """For requests that give none. Delays are priced per hour."""

    reject: Money = 1000
    arrival_delay: Money = 10
    departure_delay: Money = 20


class Settings(Record):
    units: Units = "metres"
    hangar: Hangar
    planning: Planning = Planning()
    penalties: Penalties = Penalties()
    aircraft_types: dict[TypeCode, Override] = Field(default_factory=dict)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.hangar.timezone)

    def dimensions(self, aircraft_type: str) -> Dimensions:
        """Raises `UnknownTypeError`, whose text names the types that may be meant."""
        return look_up(aircraft_type, self.aircraft_types)

    @field_validator("aircraft_types")
    @classmethod
    def _types_have_a_size(cls, overrides: dict[str, Override]) -> dict[str, Override]:
        return checked_overrides(overrides)
