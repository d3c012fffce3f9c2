"""XML and JSON from people's files: no entities, no deep nesting, and errors that say where."""

import json
import re
from dataclasses import dataclass, field
from typing import Any, NoReturn

from pydantic import BaseModel, ConfigDict

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.formats.decoding import decode, stated_encoding
from fragcat_catalog.text import _

MAX_DEPTH = 50
_ANY_DENSITY_PARTS = 500_000
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)["']""")
_XML = re.compile(r"\s*<(\?xml|!|nrml|\w+:nrml|\w+[^,;\t\n]*>\s*(<|$))")
# With a comment or a code fence before it, it is still taken for JSON, and refused as that.
_JSON = re.compile(r'\s*+(?:(?://|```).*+\s*+)*+(\{\s*("|\}|$)|\[\s*([\[{"\]]|$))')
_TEXT_OR_CONSTANT = re.compile(r'"(?:[^"\\]++|\\.)*+"|NaN|-?Infinity')


def _opening(data: bytes, encoding: str | None) -> str:
    start = data[:2000].decode(stated_encoding(data, encoding) or "utf-8", errors="ignore")
    return start.lstrip("\ufeff")


def is_xml(data: bytes, encoding: str | None = None) -> bool:
    return bool(_XML.match(_opening(data, encoding)))


def is_json(data: bytes, encoding: str | None = None) -> bool:
    return bool(_JSON.match(_opening(data, encoding)))


def require_few_parts(count: int, length: int) -> None:
    """An empty element takes a few characters in a file, and a hundred bytes or more in memory."""
    if count > _ANY_DENSITY_PARTS + length // 10:
        raise InputError(
            _("The file is made of {count:,} tiny parts, which no real data has.", count=count),
            "file",
        )


class Loose(BaseModel):
    """A part of another program's JSON, whose other keys do not matter."""

    model_config = ConfigDict(extra="ignore", allow_inf_nan=False, defer_build=True)


@dataclass(slots=True)
class Element:
    tag: str
    """Without its namespace."""
    attributes: dict[str, str]
    line: int
    parts: list[str] = field(default_factory=list)
    children: list["Element"] = field(default_factory=list)

    @property
    def text(self) -> str:
        return " ".join("".join(self.parts).split())

    def all(self, *tags: str) -> list["Element"]:
        return [child for child in self.children if child.tag in tags]

    def one(self, *tags: str) -> "Element":
        found = self.all(*tags)
        if len(found) != 1:
            raise InputError(
                _(
                    "<{tag}> needs one <{child}>, but has {count}.",
                    tag=self.tag,
                    child=tags[0],
                    count=len(found),
                )
            )
        return found[0]

    def get(self, *names: str) -> str | None:
        return next(filter(None, (self.attributes.get(name, "").strip() for name in names)), None)

    def need(self, *names: str) -> str:
        if (value := self.get(*names)) is None:
            raise InputError(_("<{tag}> has no {attribute}.", tag=self.tag, attribute=names[0]))
        return value


class _Builder:
    def __init__(self) -> None:
        self.open = [Element("", {}, 0)]
        self.expat: Any = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self.open) > MAX_DEPTH:
            raise InputError(
                _("The XML is nested more than {most} levels deep.", most=MAX_DEPTH), "file"
            )
        element = Element(tag.rpartition("}")[2], attributes, self.expat.CurrentLineNumber)
        self.open[-1].children.append(element)
        self.open.append(element)

    def end(self, _tag: str) -> None:
        self.open.pop()

    def data(self, text: str) -> None:
        self.open[-1].parts.append(text)

    def close(self) -> Element:
        return self.open[0].children[0]


def read_xml(data: bytes, encoding: str | None) -> tuple[Element, str | None]:
    """The root, and a warning if the encoding had to be inferred."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import DefusedXMLParser, ParseError

    declared = _DECLARED_ENCODING.match(data)
    named = declared[1].decode() if declared else ""
    # An editor that saves in another encoding leaves a declared UTF as it was.
    text, warning = decode(data, encoding or (None if named[:3].lower() in "utf" else named))
    require_few_parts(text.count("<") - text.count("</"), len(text) // 2)
    builder = _Builder()
    parser: Any = DefusedXMLParser(target=builder, forbid_dtd=True)
    builder.expat = parser.parser
    try:
        parser.feed(text.lstrip("\ufeff").strip(" \t\r\n\x1a\0"))
        root: Element = parser.close()
    except DefusedXmlException:
        raise InputError(
            _("The XML has a DOCTYPE or entities, which no model file needs. Remove them."), "file"
        ) from None
    except ParseError as error:
        raise InputError(_("The XML is not well formed: {error}.", error=error), "file") from None
    return root, warning


def read_json(data: bytes, encoding: str | None = None) -> tuple[Any, str | None]:
    text, warning = decode(data, encoding)
    return parse_json(text.lstrip("\ufeff").rstrip("\x1a\0")), warning


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    for key, value in pairs if len(found) < len(pairs) else ():
        if value != found[key]:
            raise InputError(
                _("The JSON gives {key} twice, with different values.", key=quoted(key)), "file"
            )
    return found


def parse_json(text: str) -> Any:
    """Of a repeated key, JSON readers take the last value. That would be a guess."""

    def refuse_constant(name: str) -> NoReturn:
        found = (match for match in _TEXT_OR_CONSTANT.finditer(text) if match[0] == name)
        raise json.JSONDecodeError(f"{name} is not a finite number", text, next(found).start())

    require_few_parts(text.count("[") + text.count("{"), len(text))
    try:
        return json.loads(text, parse_constant=refuse_constant, object_pairs_hook=without_repeats)
    except InputError:
        raise
    except RecursionError:
        raise InputError(_("The JSON is nested too deeply."), "file") from None
    except ValueError as error:
        raise InputError(_("The file is not valid JSON: {error}.", error=error), "file") from None
