"""Putting the ASGI application together."""

import os
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import APIRouter, FastAPI

from app.api import (
    alignment,
    corrections,
    errors,
    label_studio,
    lexicon,
    pages,
    phrases,
    projection,
    reviews,
    status,
)
from app.api.json_route import Shortcut
from app.api.middleware import Middleware
from app.process import runtime
from app.process.messages import show_messages
from app.service import SHARED_VARIABLE, Service
from app.settings import read_settings
from wordalign import __version__

_ROUTERS = [
    routes.router
    for routes in (
        alignment,
        lexicon,
        projection,
        phrases,
        corrections,
        reviews,
        label_studio,
        status,
        pages,
    )
]


def create_app(service: Service | None = None) -> FastAPI:
    """Without a `service`, one is made from the environment at start-up."""
    own_process = service is not None or _started_to_serve()

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[dict[str, Service]]:
        if own_process:
            runtime.collect_rarely()
        running = service or _service_from_environment()
        app.root_path = running.settings.root_path
        if own_process:
            runtime.collect_briefly()
            runtime.switch_threads_often()
        with running.running():
            yield {"service": running}

    # FastAPI would ask on each request whether OpenTelemetry has been set up since the last one.
    traced = not own_process or any(name.startswith("OTEL_") for name in os.environ)
    app = FastAPI(
        title="wordalign",
        summary="Word alignment for parallel text.",
        description="A link is source first and zero-based. In the starter model, the source is"
        " Spanish and the target is English.",
        version=__version__,
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        telemetry={"tracing": traced, "metrics": traced, "logs": traced},
    )
    for router in reversed(_ROUTERS):
        _add_routes(app, router)
    app.state.paths = {getattr(route, "path", "") for route in app.routes}
    errors.install(app)
    app.add_middleware(Shortcut, routes=app.routes)
    app.add_middleware(Middleware)
    schema = app.openapi()
    schema["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
    schema["security"] = [{}, {"key": []}]
    return app


def _started_to_serve() -> bool:
    """As a worker of `wordalign serve`, or by a server's command line. Any other process is
    another program's, whose collector and threads are not ours to set."""
    return SHARED_VARIABLE in os.environ or "app.main:app" in sys.argv


def _add_routes(app: FastAPI, router: APIRouter) -> None:
    """`include_router` would have each request matched twice, and hide the routes from `Shortcut`.
    With it, `/align` under load answers a third fewer requests (benchmarks/tricks)."""
    app.router.routes[:0] = router.routes


def _service_from_environment() -> Service:
    settings = read_settings()
    show_messages(settings.log_format)
    return Service(settings)
