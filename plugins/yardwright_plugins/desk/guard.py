"""What every request passes first: its language, its `Host` and `Origin`, its key, its rate and its size.

A route is the dispatcher's alone unless it is listed here.
"""

import asyncio
import hmac
import ipaddress
import re
from collections.abc import Awaitable, Callable, Hashable
from time import monotonic, time
from urllib.parse import urlsplit

from pydantic_core import from_json
from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from yardwright import language, say
from yardwright_plugins.desk import keys
from yardwright_plugins.desk.keys import Key
from yardwright_plugins.desk.refusals import Refused, refusal_for
from yardwright_plugins.desk.service import Service

FOR_ALL = re.compile(r"GET /healthz|(GET|POST) /sign-in|GET /sign-in/(sign-in\.js|base\.css|icon\.svg)")
FOR_CREWS = re.compile(
    r"GET /(|crew|rack|offline\.js|static/[\w.-]+|api/(shift|events|openapi\.json))|POST /(api/reports|sign-out)"
)
PAGES = ("/", "/crew", "/rack", "/print")
UPLOADS = ("/api/plans", "/api/checks")
MOST_BYTES, MOST_BYTES_UNSIGNED = 10_000_000, 2_000
SECONDS_TO_SEND = 120
SESSION_SECONDS = 30 * 24 * 3600
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
HEADERS = {
    "content-security-policy": POLICY,
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
    "cache-control": "no-store",
}


def is_loopback(host: str) -> bool:
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


class Allowance:
    """A token bucket for each sender: so many at once, and so many more each second."""

    def __init__(self, burst: int, rate: float) -> None:
        self.burst, self.rate = burst, rate
        self._left: dict[Hashable, tuple[float, float]] = {}

    def spend(self, sender: Hashable) -> bool:
        left, then = self._left.pop(sender, (self.burst, 0))
        left = min(left + (monotonic() - then) * self.rate, self.burst)
        self._left[sender] = left - (left >= 1), monotonic()
        if len(self._left) > 10_000:
            del self._left[next(iter(self._left))]
        return left >= 1


class Door:
    """Who has sent a request. A browser holds a crew's key as it is, and the dispatcher's only as a signature."""

    def __init__(self, service: Service) -> None:
        self.service, self._secret = service, service.settings.key.encode()
        # A browser sends a host's cookies to all its ports, where another yard may be served.
        self.desk_cookie, self.post_cookie = (f"yardwright-{one}-{service.settings.port}" for one in ("desk", "post"))
        self._guesses, self._requests = Allowance(10, 0.2), Allowance(300, 30)

    def session(self, until: str = "") -> str:
        until = until or str(int(time()) + SESSION_SECONDS)
        return f"{until}.{hmac.new(self._secret, until.encode(), 'sha256').hexdigest()}"

    def _is_session(self, cookie: str) -> bool:
        found = re.fullmatch(r"([0-9]{1,12})\.[0-9a-f]{64}", cookie)
        return bool(found and int(found[1]) > time() and hmac.compare_digest(cookie, self.session(found[1])))

    async def holder(self, request: Request) -> Key | None:
        """`None` for the dispatcher. Raises `Refused`."""
        scheme, _, secret = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            return await self.holder_of(secret.strip(), request)
        if not self._secret or self._is_session(request.cookies.get(self.desk_cookie, "")):
            return None
        if secret := request.cookies.get(self.post_cookie, ""):
            return await self.holder_of(secret, request)
        raise Refused(401, say("a key is needed; send it as `Authorization: Bearer KEY`"))

    async def holder_of(self, secret: str, request: Request) -> Key | None:
        if self._secret and hmac.compare_digest(secret.encode(errors="replace"), self._secret):
            return None
        if key := keys.found(self.service.log, secret):
            if key.withdrawn:
                raise Refused(401, say("this key has been withdrawn; ask the desk for a new one"))
            if not self._requests.spend(key.id):
                raise Refused(429, say("too many requests have come with this key; wait a moment"))
            return key
        if not self._secret:
            return None
        may_guess = self._guesses.spend(request.client and request.client.host)
        await asyncio.sleep(0.3 if may_guess else 2)
        if may_guess:
            raise Refused(401, say("this key is wrong"))
        raise Refused(429, say("too many wrong keys have come from this address; wait a minute"))


class Guard:
    """`sign_in` makes the page that a browser gets in place of one that it has no key for."""

    def __init__(self, app: ASGIApp, door: Door, sign_in: Callable[[str], Response]) -> None:
        self.app, self.door, self.sign_in, self.settings = app, door, sign_in, door.service.settings

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        request = Request(scope, receive)
        with language(self._language(request)):
            try:
                body = await self._admit(request)
            except ClientDisconnect:
                return
            except Exception as error:
                await self._refusal(request, refusal_for(error))(scope, receive, send_guarded)
                return
            await self.app(scope, _replaying(body, receive), send_guarded)

    def _language(self, request: Request) -> str:
        accepted = (one.strip()[:2].lower() for one in request.headers.get("accept-language", "").split(","))
        wishes = [request.query_params.get("lang"), request.cookies.get("yardwright-lang"), self.settings.lang]
        return next((wish for wish in (*wishes, *accepted) if wish in ("en", "zh")), "en")

    async def _admit(self, request: Request) -> bytes:
        """The request's body. Its key is left in its scope."""
        self._check_site(request)
        route = f"{request.method.replace('HEAD', 'GET')} {request.scope['path']}"
        is_open = FOR_ALL.fullmatch(route)
        key = request.scope["key"] = None if is_open else await self.door.holder(request)
        if key and not FOR_CREWS.fullmatch(route):
            raise Refused(403, say("only the dispatcher's key may do this"))
        body = await _body(request, MOST_BYTES_UNSIGNED if is_open else MOST_BYTES)
        if body and request.scope["path"] not in UPLOADS and request.scope["path"].startswith(("/api/", "/sign-in")):
            try:
                from_json(body, allow_inf_nan=False)  # It also refuses endless nesting, and halves of characters.
            except ValueError as error:
                raise Refused(422, say("the body is no JSON: {}", str(error))) from None
            # `curl -d` calls anything a form. It is the check of `Origin` that keeps other sites' forms out.
            MutableHeaders(scope=request.scope)["content-type"] = "application/json"
        return body

    def _check_site(self, request: Request) -> None:
        host, origin = request.headers.get("host", "").lower(), request.headers.get("origin")
        named = re.fullmatch(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::[0-9]{1,5})?", host)
        if not named or not (self.settings.key or is_loopback(named[1] or named[2])):
            raise Refused(403, say("`Host` names another machine; with no key, only this one is served"))
        public = urlsplit(self.settings.address.lower())
        if origin not in (None, f"http://{host}", f"https://{host}", f"{public.scheme}://{public.netloc}"):
            raise Refused(403, say("`Origin` names another site, whose pages may not use this service"))

    def _refusal(self, request: Request, refused: Refused) -> Response:
        if refused.status == 401 and request.method == "GET" and request.scope["path"] in PAGES:
            return self.sign_in(refused.cause if self.door.post_cookie in request.cookies else "")
        return error_response(refused)


def error_response(refused: Refused) -> Response:
    headers = {401: {"www-authenticate": "Bearer"}, 429: {"retry-after": "5"}}.get(refused.status)
    return JSONResponse({"error": refused.cause.encode(errors="replace").decode()}, refused.status, headers)


async def _body(request: Request, most: int) -> bytes:
    """Somewhat more than the most is read and dropped, since many clients see no answer until they have sent all."""
    chunks, size, declared = list[bytes](), 0, request.headers.get("content-length", "")
    too_large = Refused(413, say("the body has more than {} bytes", f"{most:,}"))
    if declared.isdecimal() and int(declared) > (most if "expect" in request.headers else 5 * most):
        raise too_large
    try:
        async with asyncio.timeout(SECONDS_TO_SEND):
            async for chunk in request.stream():
                if (size := size + len(chunk)) > 5 * most:
                    break
                chunks += [chunk] * (size <= most)
    except TimeoutError:
        raise Refused(408, say("the body did not come within {} seconds", SECONDS_TO_SEND)) from None
    if size > most:
        raise too_large
    return b"".join(chunks)


def _replaying(body: bytes, receive: Receive) -> Callable[[], Awaitable[Message]]:
    unread: list[Message] = [{"type": "http.request", "body": body}]

    async def replay() -> Message:
        return unread.pop() if unread else await receive()

    return replay
