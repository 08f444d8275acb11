"""Routes that take a JSON body.

FastAPI would parse a body of any size on the event loop, and its general way of calling a route
takes as long as aligning a pair. It still writes the API reference from these routes' types.
"""

import json
from collections.abc import Callable, Coroutine, Iterable
from typing import Any, get_type_hints

from fastapi import HTTPException, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from pydantic import BaseModel, ValidationError
from starlette.routing import BaseRoute
from starlette.types import ASGIApp, Receive, Scope, Send

from app.api import errors
from app.api.context import service_of
from app.api.middleware.intake import SMALL_BODY
from app.api.schemas import ForModel

# No request has an object with more. Each unknown one would be reported by itself.
_MOST_MEMBERS = 10_000


class JsonRoute(APIRoute):
    """A route with a body must be `async def route(body, request)`, and return a `Response`."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        schema = get_type_hints(self.endpoint).get("body")
        if schema is None:
            return super().get_route_handler()

        async def handle(request: Request) -> Response:
            state = request.scope["state"]
            _require_json(state["visit"].headers.get(b"content-type", b""))
            if len(content := state["body"]) <= SMALL_BODY:
                body = _parse(content, schema)
            else:
                body = await service_of(request).aligning.batch_lane.run(_parse, content, schema)
            if request.scope["query_string"]:
                _invert_as_queried(body, request)
            response: Response = await self.endpoint(body, request)
            return response

        return handle


class Shortcut:
    """Takes a POST straight to its route. Through FastAPI's own layers, which these routes do not
    need, `/align` under load answers 7% fewer requests (benchmarks/tricks)."""

    def __init__(self, app: ASGIApp, routes: Iterable[BaseRoute]) -> None:
        self._app = app
        self._routes = {
            route.path: (route, route.get_route_handler())
            for route in routes
            if isinstance(route, JsonRoute) and route.methods == {"POST"} and route.body_field
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        found = scope.get("method") == "POST" and self._routes.get(scope["state"]["visit"].path)
        if not found:
            return await self._app(scope, receive, send)
        scope["route"], handle = found
        try:
            response = await handle(Request(scope, receive, send))
        except errors.EXPECTED as error:
            response = errors.reply_to(error)
        await response(scope, receive, send)


def _invert_as_queried(body: BaseModel, request: Request) -> None:
    """A GET takes `invert` in its query, and to ignore it here would give wrong links."""
    if isinstance(body, ForModel) and "invert" in request.query_params:
        try:
            body.invert |= ForModel.model_validate(
                {"invert": request.query_params["invert"]}
            ).invert
        except ValidationError:
            raise HTTPException(422, "In a query, 'invert' is true or false.") from None


def _require_json(content_type: bytes) -> None:
    """A page from another origin may send a form without asking first, but not JSON."""
    kind = content_type.partition(b";")[0].strip().lower()
    if kind != b"application/json" and not kind.endswith(b"+json"):
        message = "Send the body as JSON, with the header Content-Type: application/json"
        raise _malformed((), message, "model_attributes_type")


def _checked(members: dict[str, Any]) -> dict[str, Any]:
    """Calling this for each object also lets other threads run during a long parse."""
    if len(members) > _MOST_MEMBERS:
        raise _malformed((), f"An object has over {_MOST_MEMBERS:,} members", "too_long")
    return members


_DECODER = json.JSONDecoder(object_hook=_checked)


def _parse(content: bytearray, schema: type[BaseModel]) -> BaseModel:
    try:
        data = _DECODER.decode(content.decode(json.detect_encoding(content), "surrogatepass"))
    except json.JSONDecodeError as error:
        raise _malformed((error.pos,), f"JSON decode error: {error.msg}", "json_invalid") from None
    except UnicodeError:
        raise HTTPException(400, "The body is not UTF-8.") from None
    except RecursionError:
        raise HTTPException(400, "The body is nested too deeply.") from None
    except ValueError:
        raise HTTPException(400, "The body has a number with too many digits.") from None
    try:
        return schema.model_validate(data)
    except ValidationError as error:
        faults = error.errors(include_url=False, include_context=False, include_input=False)
        raise RequestValidationError(
            [{**fault, "loc": ("body", *fault["loc"])} for fault in faults]
        ) from None


def _malformed(place: tuple[int, ...], message: str, kind: str) -> RequestValidationError:
    return RequestValidationError([{"loc": ("body", *place), "msg": message, "type": kind}])
