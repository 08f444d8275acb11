"""The request log. Requests only add to a queue; a thread writes the queue in batches."""

import json
import logging
import threading
from collections import deque
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

from sqlalchemy import Engine
from sqlalchemy.exc import SQLAlchemyError

from app.storage.tables import requests

logger = logging.getLogger(__name__)

_FLUSH_SECONDS = 0.25
_BATCH_ROWS = 1000
# How many rows may wait for a database that is not taking them.
_MAX_WAITING = 100_000


@dataclass(slots=True)
class Entry:
    time: datetime
    method: str
    route: str
    status: int = 500
    duration_ms: float = 0.0
    model: str | None = None
    request: Any = None
    links: str | None = None

    def row(self) -> dict[str, Any]:
        row = {name: getattr(self, name) for name in self.__slots__}
        if self.request is not None:
            # JSON escapes NUL, and this escapes lone surrogates. No database takes both raw.
            text = json.dumps(self.request, ensure_ascii=False)
            row["request"] = text.encode(errors="backslashreplace").decode()
        return row


class RequestLog:
    """Writes while it is entered as a context, and flushes on exit."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._waiting: deque[Entry] = deque()
        self._dropped = 0
        self._failing = False
        self._stopping = threading.Event()
        self._writer = threading.Thread(target=self._write_until_stopped, daemon=True)

    def __enter__(self) -> Self:
        self._writer.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._writer.join()
        self._flush()
        self._engine.dispose()
        if lost := self._dropped + len(self._waiting):
            logger.error("%d requests could not be written to the request log.", lost)

    def add(self, entry: Entry) -> None:
        if len(self._waiting) < _MAX_WAITING:
            self._waiting.append(entry)
        else:
            self._dropped += 1

    def _write_until_stopped(self) -> None:
        while not self._stopping.wait(_FLUSH_SECONDS):
            self._flush()

    def _flush(self) -> None:
        while count := min(len(self._waiting), _BATCH_ROWS):
            batch = [self._waiting.popleft() for _ in range(count)]
            try:
                with self._engine.begin() as connection:
                    connection.execute(requests.insert(), [entry.row() for entry in batch])
            except SQLAlchemyError as error:
                self._waiting.extendleft(reversed(batch))
                if not self._failing:
                    cause = getattr(error, "orig", error)
                    logger.warning("The request log cannot be written and will retry: %s", cause)
                self._failing = True
                return
            self._failing = False
