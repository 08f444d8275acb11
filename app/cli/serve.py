"""`wordalign serve`"""

from pathlib import Path
from typing import Annotated

from typer import Option


def serve(
    models: Annotated[
        Path | None,
        Option(
            metavar="DIR", help="Serve each *.safetensors file here. [default: the starter model]"
        ),
    ] = None,
    default_model: Annotated[str | None, Option(help="For requests that name no model.")] = None,
    host: Annotated[str | None, Option(help="[default: 127.0.0.1]")] = None,
    port: Annotated[int | None, Option(help="0 picks a free one. [default: 8000]")] = None,
    workers: Annotated[int | None, Option(help="Processes. [default: 1]")] = None,
    database: Annotated[
        str | None, Option(metavar="URL", help="The request log. [default: sqlite:///wordalign.db]")
    ] = None,
    max_tokens: Annotated[
        int | None, Option(help="On each side of a pair. [default: 1000]")
    ] = None,
    max_pairs: Annotated[int | None, Option(help="In a batch. [default: 10000]")] = None,
) -> None:
    """Run the HTTP service.

    Each option can also be set by a variable, such as WORDALIGN_PORT for --port.
    """
    given = dict(locals())
    from app import server
    from app.settings import read_settings

    server.serve(read_settings(**given))
