"""`wordalign evaluate`"""

import json
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from app.cli.console import write
from app.cli.options import (
    AsJson,
    GoldReading,
    MaxDistance,
    MethodName,
    Reading,
    Threshold,
    with_groups,
)
from wordalign.errors import WordalignError
from wordalign.links.methods import DEFAULT_MAX_DISTANCE


@with_groups
def evaluate(
    gold: Annotated[
        Path, Argument(metavar="GOLD", help="Gold links: TSV, Pharaoh, NAACL or a key.")
    ],
    *,
    model: Annotated[
        Path | None, Option("-m", "--model", help="Align the gold text with it.")
    ] = None,
    links: Annotated[Path | None, Option(help="Pharaoh links, one line a gold pair.")] = None,
    method: MethodName = None,
    threshold: Threshold = None,
    max_distance: MaxDistance = DEFAULT_MAX_DISTANCE,
    as_json: AsJson = False,
    gold_reading: GoldReading,
    reading: Reading,
) -> None:
    """Score a model, or a file of links, against gold links."""
    from wordalign.formats.gold import read_gold
    from wordalign.formats.pharaoh import read_links

    if (model is None) == (links is None):
        raise WordalignError("Give either a model with -m or a file of links with --links.")
    if links and (method or threshold is not None):
        raise WordalignError("--method and --threshold are for -m, not for --links.")
    gold_links = read_gold(gold, gold_reading.options(reading))
    predicted: Sequence[Collection[tuple[int, int]]]
    if links:
        predicted = list(read_links(links))
    elif model:
        from app.cli.jobs import gold_predictions
        from wordalign import Aligner

        options = {"method": method, "threshold": threshold, "max_distance": max_distance}
        predicted = gold_predictions(Aligner.load(model), gold_links, **options)
    scores = gold_links.score(predicted, links)
    gold_links.warn_if_misread(predicted)
    write(
        [json.dumps(scores._asdict() | {"pairs": len(predicted)}) if as_json else str(scores), "\n"]
    )
