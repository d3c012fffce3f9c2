"""Bring the .po files up to date with the source: `python -m fragcat_webui.language.extraction`."""

import ast
from collections.abc import Container, Iterator
from typing import IO, Any

from babel.messages import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_dir
from babel.messages.pofile import write_po

import fragcat_catalog
import fragcat_compute
import fragcat_webui
from fragcat_webui.language.choice import LANGUAGES
from fragcat_webui.language.translating import SOURCE_LANGUAGE, catalog_path, read_catalog


def _in_python(
    file: IO[bytes], keywords: Container[str], *_options: object, **_more: object
) -> Iterator[tuple[int, str, tuple[str | None, ...], list[str]]]:
    """Babel's own reader of Python trips on a phrase or an f-string among another's values."""
    calls = [node for node in ast.walk(ast.parse(file.read())) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
        if isinstance(call.func, ast.Name) and call.func.id in keywords:
            texts = [str(one.value) if isinstance(one, ast.Constant) else None for one in call.args]
            if texts[0] is None:
                raise ValueError(f"{file.name}:{call.lineno}: a phrase must be a plain string.")
            yield call.lineno, call.func.id, tuple(texts), []


SOURCES: dict[str, list[tuple[str, Any]]] = {
    "messages": [("**.py", _in_python), ("templates/**.html", "jinja2")],
    "scripts": [("static/js/**.js", "javascript")],
}
# The numerical modules cannot import `_`, so these take a template and its values themselves.
_KEYWORDS = DEFAULT_KEYWORDS | dict.fromkeys(
    ["CalculationError", "DegenerateDataError", "NotConvergedError", "Remark"]
)
_OPTIONS: dict[str, dict[str, Any]] = {
    "templates/**.html": {"silent": "false"},
    "static/js/**.js": {"parse_template_string": True},
}


def marked(domain: str) -> Catalog:
    """Every phrase that the source marks for translation."""
    catalog = Catalog()
    for package in (fragcat_webui, fragcat_compute, fragcat_catalog):
        found = extract_from_dir(package.__path__[0], SOURCES[domain], _OPTIONS, _KEYWORDS)
        for _file, _line, message, _comments, context in found:
            catalog.add(message, context=context)
    return catalog


def write_catalog(catalog: Catalog, domain: str) -> None:
    """With a short header and no line numbers, so that the file changes only with its words."""
    for message in catalog:
        message.flags -= {"python-format", "python-brace-format"}
    header = (
        '# Model-written. See docs/languages.md.\nmsgid ""\nmsgstr ""\n'
        f'"Language: {catalog.locale}\\n"\n"Plural-Forms: {catalog.plural_forms}\\n"\n'
        '"Content-Type: text/plain; charset=utf-8\\n"\n\n'
    )
    with catalog_path(str(catalog.locale), domain).open("wb") as file:
        file.write(header.encode())
        write_po(file, catalog, width=0, omit_header=True, ignore_obsolete=True)


def update() -> None:
    for domain in SOURCES:
        for language in LANGUAGES.keys() - {SOURCE_LANGUAGE}:
            catalog = read_catalog(language, domain)
            catalog.update(marked(domain), no_fuzzy_matching=True)
            write_catalog(catalog, domain)
            missing = sum(not all(one.string or [""]) for one in catalog if one.id)
            print(f"{catalog_path(language, domain)}: {missing} to translate")


if __name__ == "__main__":
    update()
