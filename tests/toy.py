"""A small made-up corpus with known links: Spanish puts the adjective after the noun."""

import random

NOUNS = {"casa": "house", "niña": "girl", "mesa": "table", "montaña": "mountain", "puerta": "door"}
NOUNS |= {"canción": "song", "calle": "street", "ventana": "window", "reina": "queen"}
ADJECTIVES = {"verde": "green", "pequeña": "small", "vieja": "old", "roja": "red", "fría": "cold"}
VERBS = {"ve": "sees", "busca": "seeks", "olvidó": "forgot", "tiene": "has"}
ARTICLES = {"la": "the", "una": "a", "esta": "this"}


def _phrase(chance, start):
    article, noun = chance.choice(list(ARTICLES)), chance.choice(list(NOUNS))
    if chance.random() < 0.4:
        return (
            [article, noun],
            [ARTICLES[article], NOUNS[noun]],
            [(start, start), (start + 1, start + 1)],
        )
    adjective = chance.choice(list(ADJECTIVES))
    links = [(start, start), (start + 1, start + 2), (start + 2, start + 1)]
    return (
        [article, noun, adjective],
        [ARTICLES[article], ADJECTIVES[adjective], NOUNS[noun]],
        links,
    )


def toy_gold(count=200, seed=0):
    """(source, target, links) for `count` tokenised pairs."""
    chance = random.Random(seed)
    rows = []
    for _ in range(count):
        source, target, links = _phrase(chance, 0)
        if chance.random() < 0.7:
            verb = chance.choice(list(VERBS))
            more_source, more_target, more_links = _phrase(chance, len(source) + 1)
            links += [(len(source), len(source)), *more_links]
            source += [verb, *more_source]
            target += [VERBS[verb], *more_target]
        links.append((len(source), len(source)))
        rows.append((" ".join([*source, "."]), " ".join([*target, "."]), links))
    return rows


def toy_pairs(count=200, seed=0):
    return [(source, target) for source, target, _ in toy_gold(count, seed)]


def as_bitext(pairs):
    return "".join(f"{source} ||| {target}\n" for source, target in pairs)


def as_pharaoh(links):
    return " ".join(f"{i}-{j}" for i, j in links)
