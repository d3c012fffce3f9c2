import os

import pytest


def unavailable(what):
    """Skip on a developer's machine, and fail in CI."""
    if os.environ.get("CI"):
        pytest.fail(f"{what}, and CI does not skip its tests")
    pytest.skip(what)
