"""The web application: three pages, their files, and the API."""

from functools import partial
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse
from fastapi.security import HTTPBearer
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException
from starlette.middleware.gzip import GZipMiddleware

import tourguide
from tourguide.model import InputError
from tourguide_console.backend import Backend
from tourguide_console.guards import Guard, RequestError
from tourguide_console.routes import editor, fleet, plan, report, visit
from tourguide_console.views import Answer

# Resolved through a file, since a colcon install may link each file back to the checkout.
_STATIC = (Path(__file__).parent / "static" / "operator.html").resolve().parent
_PAGES = {"/": "operator.html", "/visit": "visit.html", "/board": "board.html"}
_MOST_FAULTS = 10
_REFUSALS: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": Answer, "description": "Refused; the message says why."},
    "5XX": {"model": Answer, "description": "The planner, a robot or the log could not be reached."},
}


def make_app(backend: Backend, token: str) -> FastAPI:
    """The console, with `token` for its operator."""
    # FastAPI's documentation pages load their code from the internet.
    app = FastAPI(title="tourguide console", version=tourguide.__version__, docs_url=None, redoc_url=None)
    app.state.backend = backend
    app.add_middleware(GZipMiddleware, compresslevel=1)
    app.add_middleware(Guard, token=token)
    for kind in (RequestError, InputError, OSError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _refuse)

    # The guard checks the token. This only tells readers of /openapi.json about it.
    bearer = HTTPBearer(scheme_name="token", description="The operator's token, TOURGUIDE_TOKEN.", auto_error=False)
    operator = APIRouter(dependencies=[Depends(bearer)])
    for part in (fleet, plan, report, editor):
        operator.include_router(part.router)
    app.include_router(operator, prefix="/api", responses=_REFUSALS)
    app.include_router(visit.router, prefix="/api/visit", responses=_REFUSALS)

    for path, file in _PAGES.items():
        app.add_route(path, partial(_page, file), include_in_schema=False)
    app.mount("/static", StaticFiles(directory=_STATIC))
    return app


async def _page(file: str, _request: Request) -> FileResponse:
    return FileResponse(_STATIC / file)


async def _refuse(_request: Request, error: Exception) -> Response:
    """Every refusal has the same shape: {success: false, message, code}."""
    if isinstance(error, RequestError):
        return error.response
    if isinstance(error, HTTPException):
        return RequestError(error.status_code, f"{error.detail}.", dict(error.headers or {})).response
    if isinstance(error, RequestValidationError):
        faults = [
            f"{'.'.join(map(str, fault['loc'][1:] or fault['loc']))}: {fault['msg'].removeprefix('Value error, ')}."
            for fault in error.errors()[:_MOST_FAULTS]
        ]
        return RequestError(422, "\n".join(faults)).response
    if isinstance(error, OSError):
        return RequestError(503, f"{error.filename or 'A file'} cannot be used: {error.strerror}.").response
    return RequestError(422, str(error)).response
