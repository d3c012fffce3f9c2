"""Translating a finished English message, by finding the template that it was made from.

A template is a message with `{name}` where its values were. They are copied as they stand, unless
the template says what they are, as docs/languages.md lists. What fits no template stays English.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from string import Formatter

_QUOTED = r"""(?<!\w)(?:'[^']*'|"[^"]*")"""
# A value never runs on into the next sentence or clause, unless it is in quotation marks.
_VALUE = rf"{_QUOTED}|(?:(?![.:?] ).)+?"
_VALUES = {"text": ".+", "number": r"[-+]?\d[\d.,e+-]*?(?: \S+?)??"}
_CLAUSE = re.compile(rf"(?:{_QUOTED}|.)*?(?:[.:?] |\Z)")
_LIST_ITEM = re.compile(rf"({_QUOTED}|.+?)(, | and | or |\Z)")
_SYMBOL = re.compile(rf"{_QUOTED}|\S+( \S+)?")


@dataclass(frozen=True)
class _Template:
    words: str
    """Its longest run of fixed words, to rule it out quickly."""
    pattern: re.Pattern[str]
    kinds: Mapping[str, str]
    translation: str


def _compiled(english: str, translation: str) -> _Template:
    pieces = list(Formatter().parse(english))
    literals = [literal for literal, *_ in pieces] + [""] * (pieces[-1][1] is not None)
    names = [name for _, name, _, _ in pieces if name]
    kinds = {name: kind or "" for _, name, kind, _ in pieces if name}
    fixed = [re.escape(literal) for literal in literals]
    fixed[0] = re.sub("^[A-Za-z]", r"(?i:\g<0>)", fixed[0])
    fixed[-1] += r"(?= |\Z)" if english.endswith((".", "?", ":")) else r"\Z"
    pattern = fixed[0]
    for at, (name, after) in enumerate(zip(names, fixed[1:], strict=True)):
        value = _VALUES.get(kinds[name], _VALUE)
        hole = f"(?P={name})" if name in names[:at] else f"(?P<{name}>{value})"
        pattern += f"(?>{hole}{after})"  # Atomic, so that no input can make the search slow.
    return _Template(max(literals, key=len)[1:], re.compile(pattern), kinds, translation)


def _in_order(entries: Mapping[str, str]) -> list[_Template]:
    """The template with the most fixed words comes first."""
    english = sorted(entries, key=lambda one: -len(re.sub(r"\{.*?\}", "", one)))
    return [_compiled(one, entries[one]) for one in english]


class Sentences:
    def __init__(
        self, whole: Mapping[str, str], parts: Mapping[str, str], term: Callable[[str, str], str]
    ) -> None:
        """`term` translates a word in a context, or gives it back."""
        clauses = {key: text for key, text in whole.items() if re.search(r"[.:?]( |\Z)", key)}
        self._clauses = _in_order(clauses)
        self._labels = _in_order({key: whole[key] for key in whole if key not in clauses})
        self._parts = _in_order(parts)
        self._term = term

    def translated(self, message: str) -> str:
        # A label has so few words that it could fit a sentence by chance.
        if not message.endswith((".", "?")) and (label := self._first(self._labels, message, 0)):
            return label[0]
        return "\n".join(map(self._line, message.split("\n")))

    def _line(self, line: str) -> str:
        templates = [one for one in self._clauses if one.words in line]
        said, position = [], 0
        while position < len(line):
            if found := self._first(templates, line, position):
                text, end = found
                said.append(text + line[end : end + 1])
                position = end + 1
            else:
                clause = _CLAUSE.match(line, position)
                end = clause.end() if clause else len(line)
                said.append(line[position:end])
                position = end
        return "".join(said)

    def _first(self, templates: list[_Template], text: str, start: int) -> tuple[str, int] | None:
        for template in templates:
            if match := template.pattern.match(text, start):
                values = {
                    name: self._value(template.kinds[name], value)
                    for name, value in match.groupdict().items()
                }
                return template.translation.format_map(values), match.end()
        return None

    def _value(self, kind: str, text: str) -> str:
        if not kind or kind in _VALUES:
            return text
        items = _LIST_ITEM.findall(text)
        said = [self._item(kind, item) for item, _ in items]
        if None in said:  # It may be one name with "and" in it, so it is not taken apart.
            return (items[1:] and self._item(kind, text)) or text
        return "".join(
            f"{word}{self._term('conjunction', link)}"
            for word, (_, link) in zip(said, items, strict=True)
        )

    def _item(self, kind: str, text: str) -> str | None:
        if re.fullmatch(_QUOTED, text):
            return text
        if kind == "part":
            found = self._first(self._parts, text, 0)
            return found[0] if found else None
        word = self._term(kind, text)
        is_a_symbol = kind in ("list", "measure") and _SYMBOL.fullmatch(text)
        return word if word != text or is_a_symbol else None
