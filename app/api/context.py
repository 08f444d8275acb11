"""What a route reaches through its request."""

from fastapi import Request

from app.service import Service
from app.storage.request_log import Entry
from wordalign import Aligner


def service_of(request: Request) -> Service:
    service: Service = request.state.service
    return service


def log_entry(request: Request) -> Entry:
    entry: Entry = request.state.entry
    return entry


def choose_model(request: Request, name: str | None) -> tuple[str, Aligner]:
    name, aligner = service_of(request).catalog.choose(name)
    log_entry(request).model = name
    return name, aligner
