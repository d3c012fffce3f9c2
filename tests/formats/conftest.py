import json
from pathlib import Path

import pytest


@pytest.fixture
def load(catalog, tmp_path):
    """Imports and publishes text, bytes or JSON as the collection `f`."""

    def run(data, **options):
        data = data if isinstance(data, str | bytes) else json.dumps(data)
        path = tmp_path / "f.dat"
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        return catalog.import_file(path, status="published", **options)

    return run


@pytest.fixture
def exceedance(catalog):
    return lambda id, at: catalog.query("damage", id=id, at=at)["exceedance"]


@pytest.fixture
def mean_damage(catalog):
    return lambda id, *at: catalog.damage(id, list(at))["mean_damage_ratio"].tolist()


@pytest.fixture
def case():
    """The text of a small file that a release once misread or refused."""
    return lambda name: Path(__file__).with_name("cases").joinpath(name).read_text()
