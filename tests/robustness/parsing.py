"""What the parsers' properties share: damaged files, and the outcome that any input may have."""

import os
import re
import tempfile
from pathlib import Path

import hypothesis
from hypothesis import strategies as st

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.detection import read_records
from fragcat_catalog.formats.source import ImportOptions, Source

_PIECES = [
    *("", " ", "\n", "\r", "\t", ",", ";", ".", "-", '"', "'", "#", "=", "(", ")", "[", "]", "{"),
    *("}", "<", ">", "&", "\x00", "\ufeff", "\\ud800", "\\u0000", "²", "٣", "값", "e", "_"),
    *("0", "-1", "1e999", "1e308", "1e-320", "9" * 400, "nan", "inf", "null", "true", "[]", "{}"),
]
_TOKEN = re.compile(r"[\w.]+|\s+|.", re.DOTALL)
PIECE = st.sampled_from(_PIECES)
SIZE = st.floats(1e-6, 1e9).map(lambda value: float(f"{value:.6g}"))
ENCODING = st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])
LINE_END = st.sampled_from(["\n", "\r\n", "\r"])


def given(*strategies, **named):
    """With many more examples and a deadline for each, when benchmarks/fuzzing.py asks."""
    count = os.environ.get("FRAGCAT_FUZZ_EXAMPLES")
    long = {"max_examples": int(count), "deadline": 5000} if count else {}
    return lambda test: hypothesis.settings(**long)(hypothesis.given(*strategies, **named)(test))


@st.composite
def damaged(draw, *samples):
    """One of the texts, with a few of its words or marks replaced, added or copied."""
    tokens = _TOKEN.findall(draw(st.sampled_from(samples)))
    numbers = [at for at, token in enumerate(tokens) if token[0].isdigit()]
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.sampled_from(numbers) | st.integers(0, len(tokens) - 1))
        tokens[at] = tokens[at] * draw(st.integers(0, 1)) + draw(PIECE | st.sampled_from(tokens))
    return "".join(tokens)


def or_refusal(read, *arguments):
    """The value, or None for a refusal. A refusal must be an InputError that can be shown."""
    try:
        return read(*arguments)
    except InputError as error:
        message = str(error)
    assert len(message.encode()) > 10
    assert not re.search(r"Traceback|Value error|pydantic|object at 0x", message), message
    return None


def records_in(data, **options):
    """What an import would store or skip."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "f")
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        return list(read_records(Source(path, "f", ImportOptions(**options)))[1])
