"""Two local worker processes give what a single run gives."""

import os
import signal
import stat
import threading
import time

import pytest
from distributed import Client, LocalCluster

import indexsmith
from indexsmith.definitions.reader import shipped_ids
from operations.small_market import DAYS, write_doubled, write_market, write_prices
from outputs import fingerprints
from running import rows
from writing import write_format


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


@pytest.mark.parametrize(
    ("keep_history", "first"), [(None, "held"), pytest.param("One cent", "published", marks=pytest.mark.long)]
)
def test_anchored_and_held_indices_give_the_outputs_of_a_single_run(client, tmp_path, keep_history, first):
    """Both indices of the file are anchored, with a rebalance pending. A close after the anchor holds `first`."""
    _, indices = write_market(tmp_path, DAYS)
    write_doubled(indices)
    evening = write_prices(tmp_path / "evening", DAYS[-12:])
    with (evening / "prices.csv").open("a") as prices:
        prices.write("2024-02-28,A,142\n")
    (shared := tmp_path / "shared").mkdir()
    closed_to_the_group = []

    def look(step):
        if step == "Calculated 2 of 2 groups":
            closed_to_the_group.append([path for path in shared.rglob("*") if not is_open_to_the_group(path)])

    alone, spread = (
        indexsmith.run(evening, indices, db=write_format(2, tmp_path / name), keep_history=keep_history, **options)
        for name, options in [
            ("alone.duckdb", {}),
            ("spread.duckdb", {"cluster": client.scheduler.address, "shared": shared, "progress": look}),
        ]
    )

    assert spread.is_published and spread.unexplained_tests == []
    assert rows(spread.db, "select index_id, status, anchor_date is not null from index_status order by all") == [
        ("doubled", first, False),
        ("first", first, True),
        ("second", "published", True),
    ]
    assert sorted(spread.failed_tests) == sorted(alone.failed_tests)
    assert fingerprints(spread.db, with_records=True) == fingerprints(alone.db, with_records=True)
    assert closed_to_the_group and not any(closed_to_the_group)
    assert list(shared.iterdir()) == []


def is_open_to_the_group(path):
    needed = stat.S_IRWXG if path.is_dir() else stat.S_IRGRP
    return path.stat().st_mode & needed == needed and path.stat().st_gid == path.parent.stat().st_gid
