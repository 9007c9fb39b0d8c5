"""What a request must pass before any route sees it: the token, and limits on size and rate."""

import asyncio
import math
import secrets
import time
from collections import OrderedDict
from collections.abc import Callable

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

VISITOR_BYTES = 16 * 1024
OPERATOR_BYTES = 64 * 1024 * 1024
"""Room for a large map."""
_BODY_SECONDS = 60.0

_SAFE_HEADERS = {
    # Only the console's own files may run, so a name that slipped in as markup would still do nothing.
    "Content-Security-Policy": "default-src 'self'; img-src 'self' blob:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
}


class RequestError(Exception):
    """A request that cannot be met: its HTTP status, a sentence for a person, and perhaps a code for programs."""

    def __init__(self, status: int, message: str, headers: dict[str, str] | None = None, code: str = "") -> None:
        super().__init__(message)
        self.status = status
        printable = message.encode(errors="replace").decode()  # JSON may bring in half of a surrogate pair.
        self.response = JSONResponse({"success": False, "message": printable, "code": code}, status, headers)


class RateLimit:
    """Lets each caller make `burst` requests at once, and `per_minute` in the long run."""

    _CALLERS = 10_000

    def __init__(self, per_minute: float, burst: float, clock: Callable[[], float] = time.monotonic) -> None:
        self._rate, self._burst, self._clock = per_minute / 60.0, burst, clock
        self._credit: OrderedDict[str, tuple[float, float]] = OrderedDict()

    def spend(self, scope: Scope) -> None:
        """Count one request against its sender's address, or refuse it."""
        caller = scope["client"][0] if scope.get("client") else ""
        now = self._clock()
        credit, then = self._credit.pop(caller, (self._burst, now))
        credit = min(self._burst, credit + (now - then) * self._rate)
        self._credit[caller] = (credit - 1 if credit >= 1 else credit, now)
        if len(self._credit) > self._CALLERS:
            self._credit.popitem(last=False)
        if credit < 1:
            wait = math.ceil((1 - credit) / self._rate)
            raise RequestError(429, f"Too many requests. Try again in {wait} s.", {"Retry-After": str(wait)})


class Guard:
    """Middleware. All of /api needs the token except /api/visit/, so that a new route is closed by default."""

    def __init__(self, app: ASGIApp, token: str) -> None:
        self._app = app
        self._token = token.encode()
        # Wide enough for a whole museum's phones behind one address, each asking every two seconds.
        self._visitors = RateLimit(per_minute=9000, burst=300)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_safely(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.setdefault("Cache-Control", "no-store" if scope["path"].startswith("/api") else "no-cache")
                for name, value in _SAFE_HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        try:
            unread = [await _whole_body(scope, receive, self._admit(scope))]
        except RequestError as refusal:
            await refusal.response(scope, receive, send_safely)
            return

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        await self._app(scope, replay, send_safely)

    def _admit(self, scope: Scope) -> int:
        """Refuse the request, or return how many bytes its body may have."""
        path = scope["path"]
        if path.startswith("/api/visit/"):
            self._visitors.spend(scope)
        elif path.startswith("/api"):
            scheme, _, given = Headers(scope=scope).get("authorization", "").partition(" ")
            if scheme.lower() != "bearer" or not secrets.compare_digest(given.strip().encode("latin-1"), self._token):
                message = "This needs the operator's token, sent as 'Authorization: Bearer TOKEN'."
                raise RequestError(401, message, {"WWW-Authenticate": "Bearer"})
            return OPERATOR_BYTES
        return VISITOR_BYTES


async def _whole_body(scope: Scope, receive: Receive, limit: int) -> Message:
    """Count the bytes as they come, since a request need not declare its length."""
    too_large = RequestError(413, f"The request is larger than the limit of {limit // 1024} kB.")
    declared = Headers(scope=scope).get("content-length", "")
    if declared.isdecimal() and int(declared) > limit:
        raise too_large
    body = bytearray()
    deadline = time.monotonic() + _BODY_SECONDS
    while True:
        try:
            message = await asyncio.wait_for(receive(), deadline - time.monotonic())
        except asyncio.TimeoutError:
            raise RequestError(408, "The request took too long to arrive.") from None
        if message["type"] != "http.request":
            raise RequestError(400, "The request was cut short.")
        body += message.get("body", b"")
        if len(body) > limit:
            raise too_large
        if not message.get("more_body"):
            return {"type": "http.request", "body": bytes(body)}
