"""What the browser holds between requests. The server keeps nothing."""

from typing import Annotated, Any, Literal

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    field_validator,
)
from pydantic_core import PydanticUseDefault

from tuning.basics import Json
from tuning.study import MAX_DESIGNS

Range = tuple[float, float]
AxisCriterion = Literal["iae", "worst_ms", "tv", "noise_gain"]
Position = Annotated[int, Field(ge=0, lt=MAX_DESIGNS)]


class Forgiving(BaseModel):
    """A part of a study's `view`, in which anything unexpected falls back to the default."""

    model_config = ConfigDict(extra="allow", validate_assignment=False, allow_inf_nan=False)

    @field_validator("*", mode="wrap")
    @classmethod
    def _or_default(cls, value: object, handler: ValidatorFunctionWrapHandler) -> object:
        try:
            return handler(value)
        except ValidationError:
            raise PydanticUseDefault from None


class DesignView(Forgiving):
    colour: Position | None = None
    hidden: bool = False
    open: bool | None = None
    load_only: bool = False
    present: bool = False  # an older study's way to give the role of current settings
    named: bool = False  # whether the user typed its name, which then stays
    automatic: list[list[str]] = []
    advised: list[Json] = []  # its loops, as they were recommended
    slowed: list[Json] = []  # its loops, as slowed for the uncertainty or the valve's range


class View(Forgiving):
    tab: str = "tune"
    example: str = ""
    drawing: str = ""
    paper: str = ""
    fill: str = ""  # the process that the next fit fills; see editing/fitted.py
    case: bool = False  # whether the study is still one of the papers' cases
    shelved: list[str] = []
    shelved_loops: list[Json] = []  # the inner settings of a new loop, while it is no cascade
    damping: float | None = None  # that of a new loop, while it does not oscillate
    derived: list[str] = []  # the values that follow another entry, until the user sets them
    next_id: Annotated[int, Field(ge=0)] = 0  # so that no design takes a gone one's
    columns: bool = False
    target: Annotated[float, Field(ge=1, le=1000)] = 1.8
    designs: list[DesignView] = []
    selected: Position | None = None
    load: str = "load"
    loads: dict[str, Annotated[str, Field(max_length=60)]] = {}  # their names, by step
    all_figures: bool = False
    inner: bool = False
    function: Literal["L", "S", "T", "CS"] = "L"
    level: Literal["inner", "middle", "outer", "whole"] = "whole"
    integral: Literal["iae", "ise", "itae"] = "iae"
    fit_horizon: bool = False
    response: str = "load"
    best_block: Literal["", "PI", "PID"] = ""  # the plain block whose limit the frontier shows
    x_axis: AxisCriterion = "worst_ms"
    y_axis: AxisCriterion = "iae"
    knob: str = ""
    map_x: str = ""
    map_y: str = ""
    locus: Position | None = None
    process: int | None = None
    box: Annotated[int, Field(ge=1, le=90)] | None = None  # in percent, in place of the uncertainty
    slide: str = ""
    vendor: str = ""
    # An older study's, which stand in for a signal's range until that is given.
    spans: dict[str, Annotated[float, Field(ge=1e-9, le=1e12)]] = {}
    plot: str = "setpoint"
    pair: Literal["Steps", "Frequency"] = "Steps"
    integral_term: bool = False
    lesson: str = ""
    step: Annotated[int, Field(ge=0)] = 0
    guess: int | None = None

    def for_designs(self, count: int) -> "View":
        """Return the view with exactly one entry for each design, each in a colour of its own."""
        entries = [*self.designs, *[DesignView()] * count][:count]
        free = [c for c in range(MAX_DESIGNS) if all(entry.colour != c for entry in entries)]
        entries = [
            entry.model_copy(
                update={"colour": free.pop(0) if entry.colour is None else entry.colour}
            )
            for entry in entries
        ]
        return self.model_copy(update={"designs": entries})


class Edit(BaseModel):
    """One thing that the user did: a field's dotted name, and what was typed or chosen there.

    `seen` is the `epochs` of the page that was on the screen then.
    """

    field: Annotated[str, Field(max_length=80)]
    value: str = ""
    seen: dict[str, int] | None = None


class Draft(BaseModel):
    """An edit that could not be taken. It stays in its field, beside the reason."""

    value: str
    message: str


class Pinned(BaseModel):
    """The study as it was when its curves were pinned, and the ranges that showed them."""

    model_config = ConfigDict(allow_inf_nan=False)

    study: Json
    axes: dict[str, Range]


class Preferences(BaseModel):
    """Choices that belong to the browser, and are no part of a study."""

    model_config = ConfigDict(frozen=True)

    dark: bool = False
    presenting: bool = False


class OwnStudy(BaseModel):
    """The last good study, with its drafts and pins, and the `axes` that hold its plots still."""

    model_config = ConfigDict(allow_inf_nan=False)

    study: Json
    drafts: Annotated[dict[str, Draft], Field(max_length=200)] = {}
    axes: dict[str, Range] = {}
    pinned: Pinned | None = None


class Page(OwnStudy):
    """All that the browser holds. `own` is the user's work, set aside while a lesson has its place.

    `epochs` counts how often the study has been replaced, and each of its lists rearranged. Two
    pages with one `mark` are the same step for Undo. `has_long_runs` holds for a whole drag.
    """

    own: OwnStudy | None = None
    epochs: Annotated[dict[str, int], Field(max_length=10)] = {}
    mark: str = ""
    has_long_runs: bool = False


class Request(BaseModel):
    """Edits to a page. A `live` request is one frame of a drag, answered with only what moved."""

    page: Page | None = None
    preferences: Preferences = Preferences()
    edits: Annotated[list[Edit], Field(max_length=40)] = []
    live: bool = False
    held: Annotated[set[str], Field(max_length=5000)] = set()  # the parts that it need not be sent


class JobRequest(BaseModel):
    """A request for a job's next instalment. `done` is what the earlier ones found."""

    page: Page
    preferences: Preferences = Preferences()
    name: str
    done: Annotated[list[Any], Field(max_length=2000)] = []


class DownloadRequest(BaseModel):
    page: Page
    kind: str


class FitRequest(BaseModel):
    """A request for a fit. `options` holds what was typed or chosen in the Fit data view."""

    page: Page
    preferences: Preferences = Preferences()
    name: Annotated[str, Field(max_length=300)] = ""
    sample: bool = False
    options: Annotated[dict[str, Annotated[str, Field(max_length=300)]], Field(max_length=30)] = {}
