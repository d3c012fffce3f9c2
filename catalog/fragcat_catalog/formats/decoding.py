"""A text file's bytes as text."""

import codecs
import re

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.text import _

_MARKS = [
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# Statistical detectors guess badly on short tables, so a code page is only taken on clear signs.
_KOREAN = re.compile(r"[\x00-\x7f가-힣·°±×²³βΒ㎜㎝㎡‘’“”…∼～]*")
_WESTERN = re.compile(r"[\x00-\x7fÀ-ÖØ-öø-ÿŒœ°±×²³µ§€£–—‘’“”…\xa0]*")
_ACCENT_RUN = re.compile(r"[^\x00-\x7f]{3}|[‘’“”€…][^\x00-\x7f]")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and a warning if its encoding had to be inferred."""
    chosen, warning = stated_encoding(data, encoding), None
    if chosen is None:
        chosen, warning = infer_encoding(data)
    try:
        return data.decode(chosen), warning
    except UnicodeError as error:
        raise InputError(
            _("The file is not {encoding} text: {error}.", encoding=chosen, error=error), "encoding"
        ) from None


def stated_encoding(start: bytes, named: str | None) -> str | None:
    """The encoding that the file's first bytes prove, or else the one that the user named."""
    marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    try:
        "x".encode(named or "ascii")
    except (LookupError, UnicodeError):
        raise InputError(
            _("{name} is not an encoding. Try cp949 or cp1252.", name=quoted(named)), "encoding"
        ) from None
    return marked or named or _unmarked_utf16(start)


def infer_encoding(data: bytes) -> tuple[str, str | None]:
    if _attempt(data, "utf-8") is not None:
        return "utf-8", None
    korean, western = _attempt(data, "cp949"), _attempt(data, "cp1252")
    if (
        korean
        and _attempt(data, "euc_kr")
        and _KOREAN.fullmatch(korean)
        and re.search("[가-힣]{2}", korean)
    ):
        return "cp949", _inferred(_("Korean (cp949)"))
    if western and _WESTERN.fullmatch(western) and not _ACCENT_RUN.search(western):
        return "cp1252", _inferred(_("Western European (cp1252)"))
    raise InputError(
        _(
            "The file is not UTF-8, and its code page is uncertain. Save it as 'CSV UTF-8', or set "
            "{--encoding} to its code page, such as cp949 or cp1252."
        ),
        "encoding",
    )


def _inferred(name: str) -> str:
    return _(
        "The file is not UTF-8, and was read as {name}. If names look wrong, set {--encoding}.",
        name=name,
    )


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) <= len(start) / 8:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _attempt(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None
