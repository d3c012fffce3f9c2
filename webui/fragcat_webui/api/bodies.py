"""What a JSON body must not do, whichever route it is for."""

import json
from collections import Counter
from typing import Any

from flask import request

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.text import _, coded
from fragcat_webui.work.folders import is_for_a_program
from fragcat_webui.work.uploads import is_upload_route


def refuse_repeated_keys() -> None:
    """JSON readers take the last value of a repeated key, which its writer may not have meant."""
    if request.method in ("POST", "PUT", "PATCH") and is_for_a_program() and not is_upload_route():
        try:
            json.loads(request.get_data(), object_pairs_hook=_require_distinct)
        except InputError:
            raise
        except ValueError:  # The route says so, if it takes a body.
            pass


def _require_distinct(pairs: list[tuple[str, Any]]) -> None:
    if len(dict(pairs)) < len(pairs):
        key = Counter(key for key, __ in pairs).most_common(1)[0][0]
        message = _("The body gives {key} twice. Give each key once.", key=quoted(key))
        raise InputError(coded("repeated-key", message))
