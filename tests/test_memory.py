import sys

import numpy as np
import psutil
import pytest

import clearing as cl
from clearing._support import memory

MB = 10**6
CONTAINERS = {
    "version 2": {
        "memory.max": 900 * MB,
        "memory.current": 800 * MB,
        "memory.stat": f"anon 5\nactive_file {30 * MB}\ninactive_file {70 * MB}",
    },
    "version 1": {
        "memory/memory.limit_in_bytes": 900 * MB,
        "memory/memory.usage_in_bytes": 800 * MB,
        "memory/memory.stat": f"total_active_file {30 * MB}\ntotal_inactive_file {70 * MB}",
    },
}


@pytest.fixture
def container(tmp_path, monkeypatch):
    def write(files):
        (tmp_path / "memory").mkdir()
        for name, content in files.items():
            (tmp_path / name).write_text(f"{content}\n")

    monkeypatch.setattr(memory, "CGROUPS", tmp_path)
    return write


@pytest.mark.parametrize("kind", CONTAINERS)
def test_other_notebooks_in_the_container_count_and_its_cache_does_not(container, kind):
    container(CONTAINERS[kind])
    assert memory.free_memory() == 200 * MB
    totals = np.ones(4548)
    with pytest.raises(ValueError, match=r"4,548 banks needs about .* and 200 MB are free"):
        cl.network_from_totals(totals, totals, totals)
    assert cl.reconstruct(totals[:300], totals[:300]).shape == (300, 300)


def test_a_core_and_periphery_that_cannot_fit_is_refused(container):
    container(CONTAINERS["version 2"])
    with pytest.raises(ValueError, match=r"4,000 banks needs about .* and 200 MB are free"):
        cl.core_periphery(4000)


@pytest.mark.parametrize("fault", ["fails", "is missing"])
def test_a_gauge_that_fails_stops_nothing(container, monkeypatch, fault):
    def fail(*_):
        raise RuntimeError("the performance counters are off")

    container({"memory.max": "max"})
    if fault == "fails":
        monkeypatch.setattr(psutil, "swap_memory", fail)
        monkeypatch.setattr(psutil, "Process", fail)
    else:
        monkeypatch.setitem(sys.modules, "psutil", None)
    assert memory.free_memory() == np.inf


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: cl.random_network(10**12, 10), "fewer banks"),
        (lambda: cl.sweep([2], [1], runs=10**13), "fewer runs"),
    ],
)
def test_a_vast_experiment_is_refused_before_it_starts(call, advice):
    with pytest.raises(ValueError, match=f"MB of memory.*{advice}"):
        call()
