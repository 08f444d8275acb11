"""The service's settings. Each is also an option of `wordalign serve`."""

from pathlib import Path
from typing import Any

from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from wordalign.errors import WordalignError
from wordalign.limits import MAX_TOKENS

PREFIX = "WORDALIGN_"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, frozen=True)

    models: Path | None = None
    default_model: str | None = None
    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    workers: int = Field(1, ge=1)
    database: str = "sqlite:///wordalign.db"
    max_tokens: int = Field(MAX_TOKENS, ge=1)
    max_pairs: int = Field(10_000, ge=1)


def read_settings(**given: Any) -> Settings:
    """The values given, and the environment's or the default for those that are None."""
    try:
        return Settings(**{name: value for name, value in given.items() if value is not None})
    except ValidationError as error:
        fault = error.errors()[0]
        name = str(fault["loc"][0])
        option = f"--{name.replace('_', '-')} ({PREFIX}{name.upper()})"
        raise WordalignError(f"{option} cannot be {fault['input']!r}. {fault['msg']}.") from None
