"""What is loaded, and whether the service is up."""

from typing import Any

from fastapi import APIRouter, Request

from app.api import schemas
from app.api.context import service_of

router = APIRouter(tags=["status"])


@router.get("/models", response_model=schemas.ModelsReply)
async def models(request: Request) -> dict[str, Any]:
    """The loaded models."""
    catalog = service_of(request).catalog
    loaded = [{"name": name} | aligner.info for name, aligner in catalog.aligners.items()]
    return {"default": catalog.default, "models": loaded}


@router.get("/health")
async def health() -> schemas.Health:
    """Answers once the models are loaded and warm."""
    return schemas.Health(status="ok")
