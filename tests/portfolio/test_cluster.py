"""A local Dask cluster of two worker processes, on loopback."""

import os
import signal

import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

from fragcat_catalog.progress import listening
from tests.gis.files import geotiff, shakemap


@pytest.fixture(scope="module")
def cluster():
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(
        **options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False}
    ) as local:
        yield local


@pytest.fixture(scope="module")
def partitioned(tmp_path_factory):
    folder, chance = tmp_path_factory.mktemp("inventory"), np.random.default_rng(7)
    for part in range(16):
        pd.DataFrame(
            {
                "id": np.arange(2000) + 2000 * part,
                "class": chance.choice(["hazus.C1L", "hazus.W1", "hazus.URML"], 2000),
                "SD (cm)": chance.lognormal(0.5, 0.8, 2000),
                "value": chance.uniform(1e5, 1e6, 2000),
            }
        ).to_parquet(folder / f"part-{part:02}.parquet")
    return folder


@pytest.mark.parametrize("loses_a_worker", [False, True])
def test_a_cluster_gives_the_single_machine_result(shipped, cluster, partitioned, loses_a_worker):
    options = {"code_level": "low", "occupancy": "RES3"}
    alone = shipped.portfolio(partitioned, **options)
    with Client(cluster, set_as_default=False) as client:
        doomed = list(client.run(os.getpid).values())[: int(loses_a_worker)]

        def lose_a_worker(stage, done, _total):
            if stage == "Calculating" and done > 0.2 and doomed:
                os.kill(doomed.pop(), signal.SIGKILL)

        with listening(lose_a_worker):
            together = shipped.portfolio(
                partitioned, scheduler=cluster.scheduler_address, **options
            )
    assert not doomed
    pd.testing.assert_frame_equal(together, alone, check_exact=True)
    assert together.attrs == alone.attrs


@pytest.mark.parametrize("hazard", ["shakemap", "raster", "table", "by_place"])
def test_each_hazard_gives_the_same_numbers_on_a_cluster(shipped, cluster, tmp_path, hazard):
    """The classes come from a rule, which the workers apply."""
    chance, folder = np.random.default_rng(8), tmp_path / "inventory"
    folder.mkdir()
    for part in range(3):
        pd.DataFrame(
            {
                "구조코드": chance.choice(["11", "21"], 50),
                "주용도코드": "02000",
                "지상층수": chance.integers(1, 4, 50),
                "사용승인일": chance.choice(["19800101", "20190101"], 50),
                "lon": chance.uniform(127, 128, 50),
                "lat": chance.uniform(36, 37, 50),
                "value": 1e6,
            }
        ).to_parquet(folder / f"{part}.parquet")
    fields = {"PSA03": ("pctg", lambda x, y: 50 * (x - 126)), "PSA10": ("pctg", lambda x, y: y)}
    options = {
        "shakemap": lambda: {"shakemap": shakemap(tmp_path / "a", [127, 128], [36, 37], fields)},
        "raster": lambda: {
            "raster": geotiff(tmp_path / "a.tif", chance.uniform(0, 3, (4, 4)), 127, 37, 0.25),
            "measure": "flood depth",
            "unit": "m",
        },
        "table": lambda: {
            "fields": pd.DataFrame({"lon": [127, 128], "lat": 36.5, "PGA (g)": [0.1, 0.4]})
        },
        "by_place": lambda: {"by_place": True},
    }[hazard]()
    alone = shipped.portfolio(folder, **options)
    together = shipped.portfolio(folder, scheduler=cluster.scheduler_address, **options)
    assert alone.attrs["total_loss"] > 0
    pd.testing.assert_frame_equal(together, alone, check_exact=True)
    assert together.attrs == alone.attrs
