"""The ASGI application. `wordalign serve` runs it, and so does `uvicorn app.main:app`."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI

from app.api import alignment, errors, lexicon, status
from app.api.logging import LogRequests
from app.service import Service
from app.settings import read_settings
from wordalign import __version__


def create_app(service: Service | None = None) -> FastAPI:
    """Without a `service`, one is made from the environment at start-up."""

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[dict[str, Service]]:
        running = service or Service(read_settings())
        with running.request_log:
            yield {"service": running}

    app = FastAPI(
        title="wordalign",
        summary="Word alignment for parallel text.",
        description="A link is source first and zero-based. In the starter model, the source is"
        " Spanish and the target is English.",
        version=__version__,
        lifespan=lifespan,
        redoc_url=None,
    )
    for routes in (alignment, lexicon, status):
        app.include_router(routes.router)
    errors.install(app)
    app.add_middleware(LogRequests)
    return app


app = create_app()
