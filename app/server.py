"""Running the service under uvicorn."""

import logging
import os
import socket

import uvicorn
from uvicorn.supervisors import Multiprocess

from app.main import create_app
from app.service import Service
from app.settings import PREFIX, Settings
from wordalign.errors import WordalignError

logger = logging.getLogger(__name__)


def serve(settings: Settings) -> None:
    with _bind(settings.host, settings.port) as listener:
        # With several workers too, this finds faults, migrates and compiles once for all.
        service = Service(settings)
        host, port = listener.getsockname()[:2]
        address = f"http://{f'[{host}]' if ':' in host else host}:{port}"
        names = ", ".join(service.catalog.aligners)
        logger.info("Serving %s at %s (API reference: %s/docs)", names, address, address)
        if settings.workers == 1:
            uvicorn.Server(uvicorn.Config(create_app(service), log_level="warning")).run([listener])
            return
        del service
        for name, value in settings.model_dump(exclude_none=True).items():
            os.environ[PREFIX + name.upper()] = str(value)
        config = uvicorn.Config("app.main:app", workers=settings.workers, log_level="warning")
        Multiprocess(config, sockets=[listener]).run()


def _bind(host: str, port: int) -> socket.socket:
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        return socket.create_server(address, family=family, backlog=2048)
    except (OSError, UnicodeError) as error:
        code = getattr(error, "errno", None) or 0
        cause = os.strerror(code) if code > 0 else "the host is unknown"
        raise WordalignError(
            f"Cannot listen on {host}, port {port}: {cause.lower()}."
            " Choose another --port or --host."
        ) from None
