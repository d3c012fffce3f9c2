"""A local Dask cluster of two worker processes, on loopback."""

import os
import signal

import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

from fragcat_catalog.progress import listening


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
