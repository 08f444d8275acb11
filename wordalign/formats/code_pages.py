"""Which legacy code page some bytes are in."""

from charset_normalizer import from_bytes

# What Windows and spreadsheets save in, and the older standards of the same regions.
_CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("iso8859_2", "koi8_r", "mac_roman", "cp850", "cp932", "euc_jp", "gb18030", "cp949", "big5"),
]
_SAMPLE_BYTES = 1 << 15


def plausible_code_pages(sample: bytes) -> list[str]:
    """The code pages that read best, one for each different reading. cp1252 is first if it fits."""
    # Only words with other bytes than ASCII tell code pages apart.
    words = [word for word in sample.split() if not word.isascii()]
    evidence = b" ".join(words[:-1] if len(sample) > _SAMPLE_BYTES and words[1:] else words)
    matches = list(from_bytes(evidence, cp_isolation=_CODE_PAGES, threshold=0.5))
    return [match.encoding for match in matches]
