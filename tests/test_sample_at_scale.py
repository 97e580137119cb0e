"""Samples on several processes and on a real Dask cluster, with parts of either killed on the way."""

import json
import os
import re
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from iam.studies import cluster
from iam.studies.sampling import running
from iam.uncertainty import sample

VARY = ["t2xco2=lognormal(3.1,0.25)", "a2=lognormal(0.00236,0.3)"]
DRAWS = 800
SAMPLE = f"sample dice --draws {DRAWS} --seed 7 --vary {VARY[0]} --vary {VARY[1]} --out out.json"
slow = pytest.mark.slow


@pytest.fixture(scope="module")
def undisturbed():
    return sample(vary=VARY, draws=DRAWS, seed=7).to_dict()


@pytest.fixture
def start(tmp_path):
    """Starts Python with the given arguments, and ends what it started."""
    started = []

    def start(*arguments):
        log = tmp_path / f"log{len(started)}"
        with log.open("w") as file:
            command = [sys.executable, *map(str, arguments)]
            started.append(subprocess.Popen(command, cwd=tmp_path, stdout=file, stderr=file))
        started[-1].log = log
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture
def dask(start, tmp_path):
    """The address of a scheduler, its process, and those of its two workers."""
    node, file = Path(__file__).with_name("dask_node.py"), tmp_path / "address"
    scheduler = start(node, "scheduler", file)
    wait_until(lambda: file.exists() and file.read_text())
    return file.read_text(), scheduler, [start(node, "worker", file.read_text()) for _ in range(2)]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def part_way(start, folder, flags):
    process = start("-m", "iam", *SAMPLE.split(), *flags.split())

    def under_way():
        assert process.poll() is None, process.log.read_text()
        return any(file.read_bytes().count(b"\n") > 1 for file in folder.glob("*.resume"))

    wait_until(under_way)
    return process


def assert_whole(process, folder, undisturbed):
    assert process.wait(240) == 0, process.log.read_text()
    assert json.loads((folder / "out.json").read_text()) == undisturbed
    assert not list(folder.glob("*.resume"))


def assert_resumes(start, folder, undisturbed, flags=""):
    assert not (folder / "out.json").exists()
    again = start("-m", "iam", *SAMPLE.split(), *flags.split())
    assert_whole(again, folder, undisturbed)
    kept = re.search(rf"Resuming: ([0-9]+) of {DRAWS}", again.log.read_text())
    assert 0 < int(kept[1]) < DRAWS


@slow
def test_a_killed_command_resumes_on_any_number_of_cores(start, tmp_path, undisturbed):
    part_way(start, tmp_path, "--jobs 2").kill()
    assert_resumes(start, tmp_path, undisturbed)


@slow
@pytest.mark.skipif(os.cpu_count() < 2, reason="one core has no pool")
def test_a_killed_process_of_the_pool_loses_nothing(start, tmp_path, undisturbed):
    process = part_way(start, tmp_path, "--jobs 2")
    max(psutil.Process(process.pid).children(), key=lambda child: child.memory_info().rss).kill()
    assert_whole(process, tmp_path, undisturbed)


@slow
def test_a_killed_dask_worker_loses_nothing(start, tmp_path, undisturbed, dask):
    address, _, workers = dask
    process = part_way(start, tmp_path, f"--scheduler {address}")
    workers[0].kill()
    assert_whole(process, tmp_path, undisturbed)


@slow
def test_a_killed_command_resumes_on_the_cluster(start, tmp_path, undisturbed, dask):
    part_way(start, tmp_path, f"--scheduler {dask[0]}").kill()
    assert_resumes(start, tmp_path, undisturbed, f"--scheduler {dask[0]}")


@slow
def test_a_lost_scheduler_is_reported_and_the_rest_is_solved_here(
    start, tmp_path, undisturbed, dask
):
    process = part_way(start, tmp_path, f"--scheduler {dask[0]}")
    dask[1].kill()
    assert process.wait(120) == 2 and "stopped answering" in process.log.read_text()
    assert_resumes(start, tmp_path, undisturbed)


@slow
def test_scenarios_and_a_climate_from_a_file_run_on_the_cluster(command, tmp_path, dask):
    (tmp_path / "study.csv").write_text("name,t2xco2\nsweep,2..4 step 1\n")
    (tmp_path / "boxes.csv").write_text(
        "from,to,rate,equilibrium\n,air,,589\nair,upper,0.07,750\nupper,deep,0.01,1300\n"
    )
    boxes = f"sample dice --climate boxes.csv --horizon 100 --draws 8 --vary {VARY[0]}"
    for line in (boxes, "run study.csv"):
        there = command(f"{line} --json --scheduler {dask[0]}")
        assert there.code == 0, there.err
        assert there.out == command(f"{line} --json").out


@pytest.mark.parametrize("listens", [False, True])
def test_a_scheduler_that_does_not_answer_is_refused(command, tmp_path, monkeypatch, listens):
    monkeypatch.setattr(cluster, "_PATIENCE", 1)
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listens:
            port.listen()
        run = command(f"{SAMPLE} --scheduler tcp://127.0.0.1:{port.getsockname()[1]}")
    assert run.code == 2 and "no Dask scheduler answers" in run.err
    assert not list(tmp_path.iterdir())


def test_an_interrupted_sample_solves_each_draw_once(command, tmp_path, monkeypatch):
    solve, batches = running.solve_batch, []

    def counted(task):
        batches.append(task[1])
        if len(batches) == 3:
            batches[-1] = []
            raise KeyboardInterrupt
        return solve(task)

    line = f"sample dice --draws 20 --vary {VARY[0]} --json"
    whole = command(line)
    monkeypatch.setattr(running, "solve_batch", counted)
    assert command(line).code == 130
    assert command(line).out == whole.out
    assert sum(map(len, batches)) == 20 and not list(tmp_path.rglob("*.resume"))


def test_only_the_draw_that_kills_its_process_fails(monkeypatch):
    def with_a_crash(work, tasks, jobs):
        yield from ((n, None if 4.0 in task[1] else work(task)) for n, task in enumerate(tasks))

    monkeypatch.setattr(cluster.pool, "as_finished", with_a_crash)
    found = sample(parameters={"t2xco2": [3, 4, 5]})
    assert found.draws["status"].tolist() == ["optimal", "failed", "optimal"]
    assert "process ended" in found.draws["message"][2]


def test_workers_that_all_die_are_not_retried_draw_by_draw(command, monkeypatch):
    monkeypatch.setattr(
        cluster.pool, "as_finished", lambda _, tasks, __: ((n, None) for n in range(len(tasks)))
    )
    run = command(SAMPLE)
    assert run.code == 4 and "Every worker process ended" in run.err
