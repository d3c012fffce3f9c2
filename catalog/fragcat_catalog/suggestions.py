"""Near matches for a mistyped word."""

from collections.abc import Sequence


def near_matches(
    typed: str, known: Sequence[str], limit: int = 3, likeness: float = 0.6
) -> list[str]:
    from rapidfuzz import process
    from rapidfuzz.distance import OSA

    matches = process.extract(
        typed,
        sorted(known),
        scorer=OSA.normalized_similarity,
        processor=_folded,
        score_cutoff=likeness,
        limit=limit,
    )
    return [word for word, _score, _index in matches]


def _folded(text: str) -> str:
    # In class codes, people type the letters I and O for the digits.
    return text.casefold().replace("i", "1").replace("o", "0")
