"""The application: its routes behind the guard, its errors, and its description."""

import asyncio
import socket
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from types import FrameType
from typing import Any

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, TypeAdapter
from starlette.exceptions import HTTPException

from yardwright import InputError, say
from yardwright.provisional.files import cause_of
from yardwright_plugins.desk import api, bodies, pages
from yardwright_plugins.desk.guard import Door, Guard, error_response
from yardwright_plugins.desk.refusals import Refused, refusal_for
from yardwright_plugins.desk.service import Service
from yardwright_plugins.log.reports import Report

REFUSALS = {
    401: "The key is missing, wrong or withdrawn.",
    403: "This key may not do it, or the `Host` or the `Origin` is foreign.",
    404: "There is no such thing.",
    409: "It cannot be true, or is out of date.",
    413: "The body is over 10 MB.",
    422: "It is malformed.",
    429: "Too many have come. Wait, and send it again.",
    502: "A plugin of the station failed, crashed or hung.",
    503: "The log cannot be used just now. Send it again.",
}


def application(service: Service) -> FastAPI:
    app = FastAPI(
        title="Yardwright",
        summary="A works yard's shift as it happens. It is a planning aid, and no signalling system.",
        version=version("yardwright"),
        openapi_url="/api/openapi.json",
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        lifespan=lambda _: service.running(),
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service, app.state.door = service, Door(service)
    refusals: dict[int | str, dict[str, Any]] = {
        status: {"model": bodies.Error, "description": meaning} for status, meaning in REFUSALS.items()
    }
    app.include_router(api.routes, responses=refusals)
    app.include_router(pages.routes)
    app.add_middleware(Guard, door=app.state.door, sign_in=partial(pages.sign_in_page, status=401))
    for kind in (Refused, InputError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _refuse)
    app.openapi = partial(_described, app.openapi)  # type: ignore[method-assign]
    return app


async def _refuse(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        # A field that takes several types has a complaint for each, and the first says enough.
        causes = {str(one["loc"][:2][-1]): cause_of(one, BaseModel) for one in error.errors()[::-1]}
        error = Refused(422, "\n".join(say("{}: {}", field, cause) for field, cause in causes.items()))
    elif isinstance(error, HTTPException):
        known = {404: say("there is no such route"), 405: say("this route does not take {}", request.method)}
        status = error.status_code if error.status_code in known else 422
        response = error_response(Refused(status, known.get(status) or say("the body cannot be read")))
        response.headers.update(error.headers or {})
        return response
    return error_response(refusal_for(error))


def _described(describe: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """With the reports' models, which no route declares, and the key, which the guard asks for."""
    description = describe()
    if "security" not in description:
        report = TypeAdapter(Report).json_schema(ref_template="#/components/schemas/{model}")
        description["components"]["schemas"] |= report.pop("$defs") | {"Report": report}
        description["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
        description["security"] = [{"key": []}]
    return description


class _Server(uvicorn.Server):
    service: Service

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        asyncio.get_running_loop().call_soon_threadsafe(self.service.feed.close)
        super().handle_exit(sig, frame)


def serve(service: Service, listener: socket.socket, certificate: str | None, private_key: str | None) -> None:
    """Until Ctrl-C or SIGTERM. No request is logged, so neither is any key."""
    config = uvicorn.Config(
        application(service),
        log_level="warning",
        access_log=False,
        server_header=False,
        ws="none",
        timeout_graceful_shutdown=2,
        timeout_keep_alive=75,
        ssl_certfile=certificate,
        ssl_keyfile=private_key,
    )
    server = _Server(config)
    server.service = service
    asyncio.run(server.serve([listener]))
