"""What every part of a study shares: strict types, no unknown keys, and errors that say where."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any, Literal, get_args

from pydantic import BaseModel, ConfigDict, Field, model_validator

from tuning.basics.errors import StudyError, unknown

Json = dict[str, Any]  # only where the shape is free
StepName = Literal[
    "setpoint", "load", "load_2", "load_3", "inner_load", "output_load", "measured_load"
]
STEPS: tuple[str, ...] = get_args(StepName)
Size = Annotated[float, Field(ge=-1e12, le=1e12)]
Amount = Annotated[float, Field(ge=0, le=1e12)]
Positive = Annotated[float, Field(ge=1e-9, le=1e12)]


class StudyPart(BaseModel):
    model_config = ConfigDict(strict=True, frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _only_known_keys(cls, data: object) -> object:
        if isinstance(data, dict):
            for key in data.keys() - cls.model_fields.keys():
                raise StudyError(unknown("key", key, cls.model_fields))
            return {key: value for key, value in data.items() if value is not None}
        return data


@contextmanager
def under(key: str) -> Iterator[None]:
    """Say where in the study an error arose."""
    try:
        yield
    except StudyError as error:
        raise error.under(key) from None
