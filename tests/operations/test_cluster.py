"""Two local worker processes give what a single run gives."""

import os
import signal
import threading
import time

import pytest
from distributed import Client, LocalCluster

import indexsmith
from indexsmith.definitions.reader import shipped_ids
from operations.small_market import DAYS, write_doubled, write_prices
from outputs import fingerprints
from running import rows


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster, Client(cluster) as connected:
        yield connected


def kill_a_busy_worker(client, killed):
    processes, deadline = client.run(os.getpid), time.monotonic() + 300
    while not (busy := [worker for worker, tasks in client.processing().items() if tasks]):
        assert time.monotonic() < deadline
        time.sleep(0.2)
    time.sleep(5)
    if client.processing().get(busy[0]):
        os.kill(processes[busy[0]], signal.SIGKILL)
        killed.append(busy[0])


@pytest.mark.long
def test_the_outputs_equal_a_single_runs_though_a_worker_is_killed(client, demo_data, demo_db, tmp_path):
    killed = []
    killer = threading.Thread(target=kill_a_busy_worker, args=(client, killed))
    killer.start()
    result = indexsmith.run(demo_data, shipped_ids(), db=tmp_path / "c.duckdb", cluster=client.scheduler.address)
    killer.join()

    assert killed
    assert result.ok
    assert fingerprints(result.db) == fingerprints(demo_db)


def test_a_cluster_run_publishes_through_the_usual_checks(client, published, tmp_path):
    db, indices = published
    write_doubled(indices)
    evening = write_prices(tmp_path / "evening", DAYS[-10:])
    with (evening / "prices.csv").open("a") as prices:
        prices.write("2024-01-04,A,104\n")

    result = indexsmith.run(evening, indices, db=db, cluster=client.scheduler.address)

    assert sorted(result.failed_tests) == ["every_calculation_day_has_a_level", "published_levels_stand"]
    assert rows(db, "select index_id, status, last_date from index_status order by all") == [
        ("doubled", "held", None),
        ("first", "held", DAYS[-11]),
        ("second", "published", DAYS[-1]),
    ]
    # A run on one machine goes on from there.
    assert indexsmith.run(evening, indices, db=db, restate="corrected").ok
    assert rows(db, "select count(*) from index_levels") == [(3 * len(DAYS),)]
