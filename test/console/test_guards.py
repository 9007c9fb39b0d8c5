import asyncio

import pytest

pytest.importorskip("fastapi", reason="the console extra is not installed")

import httpx
from fastapi import FastAPI, Request

from tourguide_console.guards import VISITOR_BYTES, Guard, RateLimit, RequestError


def post(path, **options):
    app = FastAPI()

    @app.post("/{path:path}")
    async def measure(request: Request):
        return len(await request.body())

    app.add_middleware(Guard, token="sésame")
    client = httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://127.0.0.1")
    return asyncio.run(client.post(path, **options))


def bearer(text):
    return {"Authorization": text.encode()}


@pytest.mark.parametrize("given", ["", "Bearer", "Bearer ", "Bearer sésam", "Bearer sésame!", "Basic sésame", "sésame"])
def test_only_the_exact_token_opens_the_api(given):
    answer = post("/api/anything/new", headers=bearer(given))
    assert (answer.status_code, answer.headers["www-authenticate"]) == (401, "Bearer")


def test_the_token_opens_it_and_lifts_the_visitors_size_limit():
    answer = post("/api/anything", headers=bearer("bearer sésame"), content=bytes(VISITOR_BYTES + 1))
    assert answer.json() == VISITOR_BYTES + 1


@pytest.mark.parametrize("path", ["/api/visitors", "/api/visit", "/api/plan?token=s%C3%A9same"])
def test_neither_a_similar_path_nor_a_token_in_the_address_gets_by(path):
    assert post(path).status_code == 401


@pytest.mark.parametrize("declared", [True, False])
def test_a_visitors_request_is_limited_in_size_even_if_it_declares_none(declared):
    async def in_pieces(size):
        yield bytes(size - 1)
        yield bytes(1)

    def send(size):
        return post("/api/visit/party", content=bytes(size) if declared else in_pieces(size))

    assert send(VISITOR_BYTES).json() == VISITOR_BYTES
    assert send(VISITOR_BYTES + 1).status_code == 413


def test_even_a_refusal_forbids_foreign_scripts_and_caching():
    headers = post("/api/plan").headers
    assert "default-src 'self'" in headers["content-security-policy"]
    assert headers["cache-control"] == "no-store"


def test_a_rate_limit_refills_and_keeps_addresses_apart():
    now = [0.0]
    limit = RateLimit(per_minute=6, burst=2, clock=lambda: now[0])
    phone, other = {"client": ("127.0.0.2", 1)}, {"client": ("127.0.0.3", 1)}
    limit.spend(phone)
    limit.spend(phone)
    with pytest.raises(RequestError) as refusal:
        limit.spend({"client": ("127.0.0.2", 2)})
    assert (refusal.value.response.status_code, refusal.value.response.headers["retry-after"]) == (429, "10")
    limit.spend(other)
    now[0] = 10.0
    limit.spend(phone)
    with pytest.raises(RequestError):
        limit.spend(phone)
