"""The pages, their scripts and styles, and signing in."""

import re
from functools import cache
from hashlib import sha256
from importlib.resources import files
from urllib.parse import urlencode

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse, RedirectResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from yardwright import say, speaker
from yardwright.provisional.files import current_language
from yardwright_plugins.desk import bodies
from yardwright_plugins.desk.guard import SESSION_SECONDS, Door
from yardwright_plugins.desk.keys import Key
from yardwright_plugins.desk.refusals import Refused
from yardwright_plugins.desk.service import Holder, Served
from yardwright_plugins.desk.work import printing

TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
PRINT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
PHRASE = re.compile(r'\bsay\(\s*"([^"]+)"')

routes = APIRouter()
_templates = Environment(loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined)


@cache
def assets() -> dict[str, bytes]:
    """Only these are served, so no request names a file. The map is the replay's own."""
    chart = files("yardwright_plugins.yard.chart")
    found = [*files(__package__).joinpath("static").iterdir(), chart / "live_map.js", chart / "live_map.css"]
    return {file.name: file.read_bytes() for file in found if file.name.endswith(tuple(TYPES))}


@cache
def _words(lang: str) -> dict[str, str]:
    """The translation of each phrase that a script gives to its `say`."""
    scripts = "".join(content.decode() for name, content in assets().items() if name.endswith(".js"))
    return {phrase: speaker(lang, "desk")(phrase) for phrase in PHRASE.findall(scripts) if lang != "en"}


def _page(page: str, status: int = 200, **given: object) -> Response:
    lang = current_language()
    settings = {"page": page, "lang": lang, "words": {} if page == "sign-in" else _words(lang), **given}
    text = _templates.get_template("page.jinja").render(say=speaker(lang, "desk"), settings=settings, **settings)
    return HTMLResponse(text, status)


def sign_in_page(cause: str = "", status: int = 200) -> Response:
    response = _page("sign-in", status, cause=cause)
    response.headers.update({"www-authenticate": "Bearer"} if status == 401 else {})
    return response


def _own_page(key: Key | None) -> str:
    return f"/{key.role}?{urlencode({'name': key.name})}" if key else "/"


@routes.get("/healthz", tags=["shift"], openapi_extra={"security": []})
async def health() -> dict[str, str]:
    """Whether the service is up."""
    return {"status": "up"}


@routes.get("/", include_in_schema=False)
async def desk(service: Served, key: Holder) -> Response:
    return RedirectResponse(_own_page(key), 303) if key else _page("desk", keyed=bool(service.settings.key))


@routes.get("/crew", include_in_schema=False)
@routes.get("/rack", include_in_schema=False)
async def post(service: Served, key: Holder, request: Request, name: bodies.Name = "") -> Response:
    role = request.scope["path"].removeprefix("/")
    if key and (role, name) != (key.role, key.name):
        return RedirectResponse(_own_page(key), 303)
    # What waits on a device must never be sent to another log that is later served at this address.
    return _page(role, name=name, log=service.identity)


@routes.api_route("/print", methods=["GET", "POST"], include_in_schema=False)
async def print_list(service: Served, request: Request) -> Response:
    """The crews' papers, with a QR code for each page. Those of a POST carry new keys."""
    page = await service.reader.call(printing.printed_list, service.address(request), request.method == "POST")
    return HTMLResponse(page, headers={"content-security-policy": PRINT_POLICY})


@routes.get("/static/{name}", include_in_schema=False)
@routes.get("/sign-in/{name}", include_in_schema=False)
async def asset(name: str, request: Request) -> Response:
    if name not in assets():
        raise Refused(404, say("there is no such route"))
    content, kind = assets()[name], TYPES[name[name.rfind(".") :]]
    headers = {"etag": f'"{sha256(content).hexdigest()[:16]}"', "cache-control": "private, no-cache"}
    if request.headers.get("if-none-match") == headers["etag"]:
        return Response(status_code=304, headers=headers)
    return Response(content, media_type=kind, headers=headers)


@routes.get("/offline.js", include_in_schema=False)
async def offline_worker(request: Request) -> Response:
    """A service worker may serve only the pages beside and below it."""
    return await asset("offline.js", request)


@routes.get("/sign-in", include_in_schema=False)
async def sign_in_form() -> Response:
    return sign_in_page()


@routes.post("/sign-in", include_in_schema=False)
async def sign_in(given: bodies.SignIn, request: Request) -> Response:
    door: Door = request.app.state.door
    key = await door.holder_of(given.key.strip(), request)
    response = JSONResponse({"page": _own_page(key)})
    name, value = (door.post_cookie, given.key.strip()) if key else (door.desk_cookie, door.session())
    lasts = 12 * SESSION_SECONDS if key else SESSION_SECONDS
    response.set_cookie(name, value, lasts, httponly=True, samesite="strict", secure=_is_tls(request))
    return response


@routes.post("/sign-out", include_in_schema=False)
async def sign_out(request: Request) -> Response:
    response, door = RedirectResponse("/sign-in", 303), request.app.state.door
    for name in (door.desk_cookie, door.post_cookie):
        response.delete_cookie(name, httponly=True, samesite="strict", secure=_is_tls(request))
    return response


def _is_tls(request: Request) -> bool:
    return request.scope["scheme"] == "https" or request.headers.get("origin", "").startswith("https:")
