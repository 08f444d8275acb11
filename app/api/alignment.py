"""Aligning pairs and symmetrizing links."""

from collections.abc import Callable, Sequence
from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic_core import to_json
from starlette.concurrency import run_in_threadpool

from app.api import schemas
from app.api.context import choose_model, log_entry, service_of
from app.api.errors import RESPONSES
from wordalign import LimitError, symmetrize
from wordalign.formats.pharaoh import format_links, parse_links
from wordalign.formats.records import record

router = APIRouter(tags=["alignment"], responses=RESPONSES)

# A pair up to this size is cheaper to align than to hand to a thread.
_INLINE_CHARACTERS = 600


@router.post("/align", response_model=schemas.AlignReply)
async def align(body: schemas.AlignRequest, request: Request) -> Response:
    """Link the words of a sentence to those of its translation."""
    log_entry(request).request = {"source": body.source, "target": body.target}

    def answer() -> bytes:
        (result,) = _align(request, [body], body)
        if "error" in result:
            raise LimitError(result["error"])
        return to_json(result)

    return await _reply(answer, inline=_size(body) <= _INLINE_CHARACTERS)


@router.post("/align/batch", response_model=schemas.BatchReply)
async def align_batch(body: schemas.BatchRequest, request: Request) -> Response:
    """Align many pairs. A pair that is past a limit gets an `error` in its place."""
    limit = service_of(request).settings.max_pairs
    if len(body.pairs) > limit:
        raise LimitError(f"The batch has {len(body.pairs):,} pairs, and the limit is {limit:,}.")
    pairs = [{"source": pair.source, "target": pair.target} for pair in body.pairs]
    log_entry(request).request = {"pairs": pairs}
    return await _reply(
        lambda: to_json({"results": _align(request, body.pairs, body)}), inline=False
    )


@router.post("/symmetrize", name="symmetrize")
def symmetrize_links(body: schemas.SymmetrizeRequest, request: Request) -> schemas.SymmetrizeReply:
    """Merge the links of two directions. Both are source first."""
    entry = log_entry(request)
    entry.request = {"forward": body.forward, "reverse": body.reverse}
    forward, reverse = parse_links(body.forward).possible, parse_links(body.reverse).possible
    links = symmetrize(forward, reverse, body.method, max_distance=body.max_distance)
    entry.links = format_links(links)
    return schemas.SymmetrizeReply(pharaoh=entry.links)


def _align(
    request: Request, pairs: Sequence[schemas.Pair], options: schemas.Options
) -> list[dict[str, Any]]:
    name, aligner = choose_model(request, options.model)
    alignments = aligner.align_stream(
        ((pair.source, pair.target) for pair in pairs),
        method=options.method,
        threshold=options.threshold,
        max_distance=options.max_distance,
        matrix=options.matrix,
        max_tokens=service_of(request).settings.max_tokens,
        threads=1,
    )
    results = [
        ({} if alignment.error else {"model": name, "method": alignment.method})
        | record(alignment, options.offsets)
        for alignment in alignments
    ]
    log_entry(request).links = "\n".join(result.get("pharaoh", "") for result in results)
    return results


def _size(pair: schemas.Pair) -> int:
    sides = pair.source, pair.target
    return sum(len(side) if isinstance(side, str) else len(" ".join(side)) for side in sides)


async def _reply(answer: Callable[[], bytes], inline: bool) -> Response:
    content = answer() if inline else await run_in_threadpool(answer)
    return Response(content, media_type="application/json")
