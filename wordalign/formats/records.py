"""An alignment as JSON data, for the service and for JSON Lines."""

from enum import StrEnum
from typing import Any

from wordalign.alignment import Alignment
from wordalign.text.tokenizer import Token

DECIMALS = 4


class OffsetUnit(StrEnum):
    CODE_POINTS = "codepoint"
    UTF16 = "utf16"


def record(alignment: Alignment, offsets: OffsetUnit = OffsetUnit.CODE_POINTS) -> dict[str, Any]:
    if alignment.error:
        return {"error": alignment.error}
    data = {
        "source_tokens": _tokens(alignment.source_tokens, offsets),
        "target_tokens": _tokens(alignment.target_tokens, offsets),
        "links": [
            {"source": source, "target": target, "probability": round(probability, DECIMALS)}
            for source, target, probability in alignment.links
        ],
        "pharaoh": alignment.pharaoh,
        "score": round(alignment.score, DECIMALS),
    }
    if alignment.matrix is not None:
        data["matrix"] = alignment.matrix.astype(float).round(DECIMALS).tolist()
    return data


def _tokens(tokens: list[Token], offsets: OffsetUnit) -> list[dict[str, Any]]:
    if offsets is OffsetUnit.UTF16:
        tokens = _in_utf16(tokens)
    return [{"text": text, "start": start, "end": end} for text, start, end in tokens]


def _in_utf16(tokens: list[Token]) -> list[Token]:
    """What stands between tokens is white space, which is never a surrogate pair."""
    converted, extra = [], 0
    for text, start, end in tokens:
        wide = sum(character > "\uffff" for character in text)
        converted.append(Token(text, start + extra, end + extra + wide))
        extra += wide
    return converted
