"""What the API takes and gives. The reports' own models are in `log.reports`."""

from typing import Annotated, Any, Literal

from fastapi import UploadFile
from pydantic import BaseModel, ConfigDict, Field, StrictBool, StrictInt

from yardwright_plugins.desk.children import LONGEST_SEARCH
from yardwright_plugins.desk.keys import Role

Number = Annotated[StrictInt, Field(ge=1, le=10**12)]
Name = Annotated[str, Field(max_length=200)]


class Asked(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Replan(Asked):
    issue: StrictBool = Field(default=False, description="Make the proposal the list at once.")
    afresh: StrictBool = Field(default=False, description="Ignore the old list, however many hooks that changes.")
    seconds: Annotated[float, Field(strict=True, gt=0, le=LONGEST_SEARCH)] | None = None


class Choice(Asked):
    proposal: Number = Field(description="The `proposal` that a replan answered with.")


class Post(Asked):
    role: Role
    name: Name = Field("", description="The crew's engine, or the rack's track. A lone engine need not be named.")


class SignIn(Asked):
    key: str


class Tables(Asked):
    """Files as people save them. A sheet is found as the station says, unless it is named here."""

    wagons: UploadFile | None = None
    orders: UploadFile | None = None
    wagons_sheet: Name = ""
    orders_sheet: Name = Field("", description="With no file of `orders`, it is a sheet of that of the `wagons`.")


class PlanTables(Tables):
    """A table that is not given is the one that the log was opened with."""

    arrivals: UploadFile | None = None
    goal: UploadFile | None = None
    arrivals_sheet: Name = ""
    goal_sheet: Name = ""
    format: Name = Field("json", description="json, text, csv, xlsx, html, or a plugin's.")
    seconds: Annotated[float, Field(gt=0, le=LONGEST_SEARCH)] | None = None


class Given(BaseModel):
    """Later releases may add keys."""

    model_config = ConfigDict(extra="allow")


class Error(Given):
    error: str = Field(description="The field and the cause.")


class Step(Given):
    id: str
    do: Literal["pick", "drop", "service", "arrive", "complete", "run"]
    track: str
    wagons: list[str]
    start: float
    finish: float
    after: list[str] = Field(description="The open steps of others that must be reported before it may start.")
    engine: str | None = None
    hook: str | None = Field(None, description="Its number on the crew's paper.")
    end: Literal["left", "right"] | None = None
    route: list[str] | None = None
    running: bool = False
    stop: bool = Field(False, description="The list is stale, and the crew must stop before this hook.")


class Engine(Given):
    at: str
    held: list[str]


class Yard(Given):
    tracks: dict[str, list[str]] = Field(description="Each track's wagons, from its head.")
    engines: dict[str, Engine]
    lost: list[str]


class Assigned(Given):
    wagon: str
    order: str
    row: int


class Unfilled(Given):
    order: str
    reason: str


class Unplaced(Given):
    wagon: str
    reason: str


class Shift(Given):
    revision: int
    now: float = Field(description="Minutes from the shift's start, as all its times are.")
    stale: str | None = Field(description="Why the list can no longer be worked, or leaves out new work.")
    yard: Yard
    steps: list[Step]
    assigned: list[Assigned]
    unfilled: list[Unfilled]
    unplaced: list[Unplaced]
    unacknowledged: list[str]


class Proposal(Shift):
    proposal: int
    changes: int
    oral: bool = Field(description="The changes are few enough to be read out.")
    amendment: list[str] = Field(description="The words to read out, if so.")


class Recorded(Given):
    """A report as it was sent, and what the log made of it."""

    type: str
    seq: int = Field(description="Its place in the log, counted from 1.")
    id: str | None = None
    shift: int
    at: float = Field(description="Minutes from the start of that shift.")
    applied: bool
    flags: list[str] = Field(description="What the dispatcher should know of it.")
    told: str = Field(description="The report in words.")


class Job(Given):
    name: str
    done: float = Field(description="From 0 to 1.")
    figures: dict[str, float] = Field(description="Those of its best plan so far.")
    stopping: bool


class KeyRecord(Given):
    id: int
    role: Role
    name: str
    made: str
    withdrawn: str | None


class NewKey(KeyRecord):
    key: str = Field(description="It is shown only this once.")
    link: str = Field(description="It signs a browser in, and opens the holder's page.")
    qr: str = Field(description="The link as a QR code: an SVG in a `data:` address.")


class Table(Given):
    name: str
    title: str
    columns: list[str]
    rows: list[list[str]]


class Paper(Given):
    title: str
    facts: list[list[str]]
    tables: list[Table]
    notes: list[str]


class Check(Given):
    paper: Paper = Field(description="How the files were read, and what differs from the log.")
    reports: list[dict[str, Any]] = Field(description="Send these to `/api/batches` to take the files.")
