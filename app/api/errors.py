"""Turning the library's errors into replies."""

from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel

from app.catalog import UnknownModelError
from wordalign import WordalignError


class Fault(BaseModel):
    loc: list[str | int]
    msg: str
    type: str


class Error(BaseModel):
    detail: str | list[Fault]


RESPONSES: dict[int | str, dict[str, Any]] = {
    400: {"model": Error, "description": "The body cannot be parsed."},
    404: {"model": Error, "description": "The model is not loaded."},
    422: {"model": Error, "description": "The request is malformed or past a limit."},
}


def install(app: FastAPI) -> None:
    @app.exception_handler(WordalignError)
    async def refuse(_: Request, error: WordalignError) -> JSONResponse:
        return JSONResponse(
            {"detail": str(error)}, 404 if isinstance(error, UnknownModelError) else 422
        )

    @app.exception_handler(RequestValidationError)
    async def refuse_malformed(_: Request, error: RequestValidationError) -> JSONResponse:
        # FastAPI would echo the input, which may be huge, or not valid JSON or Unicode.
        faults = [_fault(fault) for fault in error.errors()[:20]]
        return JSONResponse({"detail": faults}, 422)


def _fault(fault: dict[str, Any]) -> dict[str, Any]:
    message = fault["msg"]
    if isinstance(fault.get("input"), bytes):
        message = "Send the body as JSON, with the header Content-Type: application/json"
    return {"loc": fault["loc"], "msg": message, "type": fault["type"]}
