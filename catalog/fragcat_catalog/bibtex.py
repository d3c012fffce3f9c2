"""Citations of revisions as BibTeX."""

import re
import unicodedata
from collections.abc import Iterable

from fragcat_catalog.records import Record
from fragcat_catalog.revision import Revision

_PERSON = r"[^\W\d_][\w'’ -]*, (?:[^\W\d_]\.[ -]?)*[^\W\d_]\."
_PEOPLE = re.compile(
    rf"{_PERSON}(?:(?:,? (?:and|&) |, (?!and )){_PERSON})*(?P<others>,? (?:and others|et al\.))?"
)
_AUTHORS_AND_YEAR = re.compile(r"([^()]+?),? \((\d{4})\)")
_DOI = re.compile(r"\b10\.\d{4,9}/[\w./()-]*\w", re.ASCII)
_IN_TEX = {character: f"\\{character}" for character in "&%$#_"} | {
    "\\": r"\textbackslash{}",
    # BibTeX counts braces even after a backslash.
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
}


def bibtex(revisions: Iterable[Revision[Record]]) -> str:
    return "\n".join(map(_entry, revisions))


def _entry(revision: Revision[Record]) -> str:
    provenance = revision.content.provenance
    reference = provenance.citation or provenance.source
    author, year = _authors_and_year(revision)
    doi = _DOI.search(reference)
    fields = {
        "author": author,
        "title": f"{{{_tex(revision.content.name)}}}",
        "year": year,
        "howpublished": _tex(reference),
        "doi": doi[0] if doi and not revision.is_altered else None,
        "note": _tex(revision.citation.removeprefix(f"{reference.rstrip('.')}. ")),
    }
    lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
    return f"@misc{{{_key(revision)},\n{lines}}}\n"


def _authors_and_year(revision: Revision[Record]) -> tuple[str, str | None]:
    """What the reference does not plainly give is the source's short name, or is left out."""
    if revision.is_altered:
        return f"{{{_tex(revision.author)}}}", str(revision.created_at.year)
    provenance = revision.content.provenance
    start = _AUTHORS_AND_YEAR.match(provenance.citation or "")
    names = start[1] if start else provenance.source
    if found := _PEOPLE.fullmatch(names):
        people = [one.removeprefix("and ") for one in re.findall(_PERSON, names)]
        people += ["others"] if found["others"] else []
        return " and ".join(map(_tex, people)), start and start[2]
    return f"{{{_tex(provenance.source if '. ' in names else names)}}}", start and start[2]


def _key(revision: Revision[Record]) -> str:
    """Ids that differ only in what a key cannot hold are told apart by the hash."""
    plain = re.sub(r"[^A-Za-z0-9._-]+", "-", unicodedata.normalize("NFKD", revision.id))
    mark = "" if plain == revision.id else f":{revision.content_hash[:8]}"
    return f"fragcat:{plain}:{revision.number}{mark}"


def _tex(text: str) -> str:
    return "".join(_IN_TEX.get(character, character) for character in " ".join(text.split()))
