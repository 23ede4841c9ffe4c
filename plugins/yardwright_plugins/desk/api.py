"""The routes under /api."""

import mimetypes
from typing import Annotated, Any, Literal

import segno
from fastapi import APIRouter, Body, Form, Path, Query, Request, Response
from fastapi.responses import JSONResponse, StreamingResponse

from yardwright import say
from yardwright.provisional.files import current_language
from yardwright_plugins.desk import bodies, keys
from yardwright_plugins.desk.refusals import Refused
from yardwright_plugins.desk.service import Holder, Served
from yardwright_plugins.desk.work import papers, recording, searching, uploads
from yardwright_plugins.desk.work.papers import File
from yardwright_plugins.desk.work.views import View

MOST_STREAMS, MOST_STREAMS_OF_A_KEY = 1000, 100
MOST_IN_A_BATCH = 5000
REPORT = {"$ref": "#/components/schemas/Report"}
ANY_FILE: dict[str, Any] = {"content": {"*/*": {}}}

routes = APIRouter(prefix="/api")


def _json_body(schema: object) -> dict[str, Any]:
    """The log reads reports itself, for it words their faults, and takes a known `id` whatever else it has."""
    return {"requestBody": {"required": True, "content": {"application/json": {"schema": schema}}}}


async def _sent(request: Request) -> Any:
    return await request.json() if await request.body() else None


def _download(file: File) -> Response:
    """A page that is saved has scripts of its own, which must not run as this site's."""
    kind = mimetypes.guess_type(file.name)[0] or "application/octet-stream"
    headers = {"content-disposition": f'attachment; filename="{file.name}"'}
    return Response(file.content, media_type=kind, headers=headers)


@routes.get("/shift", response_model=bodies.Shift, tags=["shift"])
async def shift(service: Served) -> Response:
    """The yard as it stands, and the open steps of the list, forecast from now."""
    return Response(await service.feed.shift(), media_type="application/json")


@routes.get(
    "/events", response_class=StreamingResponse, responses={200: {"content": {"text/event-stream": {}}}}, tags=["shift"]
)
async def events(
    service: Served,
    key: Holder,
    page: Annotated[Literal["desk", "crew", "rack"] | None, Query(include_in_schema=False)] = None,
    name: Annotated[bodies.Name, Query(include_in_schema=False)] = "",
) -> Response:
    """Server-sent events: one at once, and one whenever the log has changed, with `seq`, `revision` and `proposal`."""
    if key and page and (page, name) != (key.role, key.name):
        raise Refused(403, say("this key is for another page"))
    feed, number, lang = service.feed, key.id if key else 0, current_language()
    if feed.streams.total() >= MOST_STREAMS or (key and feed.streams[number] >= MOST_STREAMS_OF_A_KEY):
        raise Refused(429, say("too many pages are open; close some"))
    wanted = [View("ground", "", lang), View("desk", "", lang)] if page == "desk" else []
    wanted = wanted or ([View(page, name, lang)] if page else [])
    stream = feed.stream(wanted, number, lambda: not (key and keys.numbered(service.log, number).withdrawn))
    return StreamingResponse(stream, media_type="text/event-stream", headers={"x-accel-buffering": "no"})


@routes.post(
    "/reports",
    status_code=201,
    response_model=bodies.Recorded,
    responses={200: {"model": bodies.Recorded, "description": "Its `id` was known, and this is the earlier report."}},
    openapi_extra=_json_body(REPORT),
    tags=["reports"],
)
async def record(
    service: Served,
    key: Holder,
    request: Request,
    age: Annotated[
        float, Query(ge=0, le=10**7, description="For a report with no `at`: how many seconds it waited to be sent.")
    ] = 0,
) -> Response:
    """Record one report. It is on disk before the answer."""
    recorded, is_new = await service.recorder.call(recording.record, await _sent(request), key, age)
    return JSONResponse(recorded, 201 if is_new else 200)


@routes.post(
    "/batches",
    status_code=201,
    response_model=list[bodies.Recorded],
    openapi_extra=_json_body({"type": "array", "items": REPORT, "maxItems": MOST_IN_A_BATCH}),
    tags=["reports"],
)
async def record_all(service: Served, request: Request) -> Response:
    """Record several reports in their order or, if one is refused, none."""
    reports = await _sent(request)
    if not isinstance(reports, list) or len(reports) > MOST_IN_A_BATCH:
        raise Refused(422, say("a batch is a JSON list of up to {} reports", MOST_IN_A_BATCH))
    return JSONResponse(await service.recorder.call(recording.record_all, reports), 201)


@routes.get("/reports", response_model=list[bodies.Recorded], tags=["reports"])
async def reports(service: Served, after: Annotated[int, Query(ge=0, le=10**15)] = 0) -> Response:
    """The next 1,000 reports after the `seq` that is given."""
    return Response(await service.reader.call(recording.page_after, after), media_type="application/json")


@routes.post("/replan", response_model=bodies.Proposal, tags=["lists"])
async def replan(service: Served, asked: Annotated[bodies.Replan | None, Body()] = None) -> Response:
    """Propose a list that changes as little as need be. The answer comes when the search has ended."""
    asked = asked or bodies.Replan()
    search = {**service.settings.search, **({"seconds": asked.seconds} if asked.seconds else {})}
    proposal = await service.jobs.run("replan", searching.propose, asked.afresh, search)
    if asked.issue:
        proposal = await service.recorder.call(searching.issue, proposal["proposal"])
    return JSONResponse(proposal)


@routes.post("/issue", response_model=bodies.Proposal, tags=["lists"])
async def issue(service: Served, choice: bodies.Choice) -> Response:
    """Make a proposal the list. It is refused if reports have made it impossible, or another has been issued."""
    return JSONResponse(await service.recorder.call(searching.issue, choice.proposal))


@routes.post("/discard", status_code=204, tags=["lists"])
async def discard(service: Served, choice: bodies.Choice) -> None:
    """Take a proposal off the desks. The list stays as it is."""
    if choice.proposal > service.log.version()[2]:
        raise Refused(409, say("there is no proposal {}", choice.proposal))
    service.feed.discarded = max(service.feed.discarded, choice.proposal)


@routes.get("/job", response_model=bodies.Job | None, tags=["lists"])
async def job(service: Served) -> Response:
    """The search that is running, or `null`."""
    return JSONResponse(service.jobs.running)


@routes.delete("/job", status_code=204, tags=["lists"])
async def stop(service: Served) -> None:
    """Stop the search that is running. Its request is answered with the best plan so far."""
    if not service.jobs.stop():
        raise Refused(409, say("no search is running"))


async def _uploads(tables: bodies.Tables) -> dict[str, uploads.Upload]:
    """A table that has a sheet but no file is in the workbook of the wagons."""
    given, found = dict(tables), dict[str, uploads.Upload]()
    for table in ("wagons", "orders", "arrivals", "goal"):
        file, sheet = given.get(table), given.get(f"{table}_sheet", "")
        if file:
            found[table] = uploads.Upload(file.filename or table, await file.read(), sheet)
        elif sheet and "wagons" in found:
            found[table] = found["wagons"]._replace(sheet=sheet)
    if not found:
        raise Refused(422, say("no table has come; upload one as a form's file, such as `wagons`"))
    return found


@routes.post("/plans", response_class=Response, responses={200: ANY_FILE}, tags=["files"])
async def plan(
    service: Served, tables: Annotated[bodies.PlanTables, Form(media_type="multipart/form-data")]
) -> Response:
    """Plan uploaded tables for this station, under its rules, without touching the log."""
    search = {**service.settings.search, **({"seconds": tables.seconds} if tables.seconds else {})}
    return _download(await service.jobs.run("plan", uploads.plan, await _uploads(tables), tables.format, search))


@routes.post("/checks", response_model=bodies.Check, tags=["files"])
async def check(service: Served, tables: Annotated[bodies.Tables, Form(media_type="multipart/form-data")]) -> Response:
    """How a fresh wagon list, or a table of orders, is read and differs from the log. Nothing is recorded."""
    return JSONResponse(await service.reader.call(uploads.check, await _uploads(tables)))


@routes.get("/papers/{name}", response_model=bodies.Paper, responses={200: ANY_FILE}, tags=["files"])
async def paper(
    service: Served,
    name: Annotated[str, Path(json_schema_extra={"enum": list(papers.PAPERS)})],
    about: Annotated[bodies.Name, Query(description="The wagon, the order or the shift that it is about.")] = "",
    format: Annotated[bodies.Name, Query(description="text, csv, xlsx or html, for a file.")] = "",
) -> Response:
    """One of the desk's papers, such as the history or a hand-over sheet."""
    if name not in papers.PAPERS:
        raise Refused(404, say("no paper `{}`; there are {}", name[:60], ", ".join(papers.PAPERS)))
    if papers.PAPERS[name].is_job:
        made = await service.jobs.run(name, papers.paper, name, about, format)
    else:
        made = await service.reader.call(papers.paper, name, about, format)
    return _download(made) if isinstance(made, File) else JSONResponse(made)


@routes.get("/keys", response_model=list[bodies.KeyRecord], tags=["keys"])
async def list_keys(service: Served) -> Response:
    """The crews' and the racks' keys, without the keys themselves."""
    return JSONResponse([key._asdict() for key in keys.listed(service.log)])


@routes.post("/keys", status_code=201, response_model=bodies.NewKey, tags=["keys"])
async def make_key(service: Served, post: bodies.Post, request: Request) -> Response:
    """A key that can read the shift, and report one crew's or one rack's own facts."""
    key, secret = await service.recorder.call(keys.make, post.role, post.name)
    link = keys.link(service.address(request), secret)
    qr = segno.make_qr(link, error="m").svg_data_uri(light="#fff", omitsize=True)
    return JSONResponse(key._asdict() | {"key": secret, "link": link, "qr": qr}, 201)


@routes.delete("/keys/{number}", response_model=bodies.KeyRecord, tags=["keys"])
async def withdraw_key(service: Served, number: Annotated[int, Path(ge=1, le=10**12)]) -> Response:
    """Withdraw a key. Its open pages are cut off."""
    return JSONResponse((await service.recorder.call(keys.withdraw, number))._asdict())
