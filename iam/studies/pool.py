"""Runs one function on many tasks, in this process or on several cores."""

import gc
import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from typing import TypeVar

Task = TypeVar("Task")
Answer = TypeVar("Answer")


def as_finished(
    work: Callable[[Task], Answer], tasks: Sequence[Task], jobs: int
) -> Generator[tuple[int, Answer | None], None, None]:
    """Each task's index and answer, as it finishes. A task that kills its process answers None."""
    jobs = min(jobs, len(tasks), os.cpu_count() or 1)
    if jobs <= 1:
        yield from enumerate(_interruptibly(work, task) for task in tasks)
        return
    waiting = deque(range(len(tasks)))
    while waiting:
        suspects = yield from _until_a_crash(work, tasks, waiting, jobs)
        for index in suspects:
            if (yield from _until_a_crash(work, tasks, deque([index]), 1)):
                yield index, None


def _interruptibly(work: Callable[[Task], Answer], task: Task) -> Answer:
    """CasADi turns Ctrl-C into a failed solve, which must not pass for the task's answer."""
    in_charge = threading.current_thread() is threading.main_thread()
    if not in_charge or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        return work(task)
    pressed = []

    def interrupt(*signal_and_frame: object) -> None:
        pressed.append(True)
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        answer = work(task)
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if pressed:
        raise KeyboardInterrupt
    return answer


def _until_a_crash(
    work: Callable[[Task], Answer], tasks: Sequence[Task], waiting: deque[int], jobs: int
) -> Generator[tuple[int, Answer], None, list[int]]:
    """Work through the waiting tasks. If a process dies, return those that were under way."""
    from loky import ProcessPoolExecutor  # Unlike Python's own, it needs no `__main__` guard.

    one_thread = {"OPENBLAS_NUM_THREADS": "1"}
    pool = ProcessPoolExecutor(jobs, initializer=_serve, initargs=(os.getpid(),), env=one_thread)
    running: dict[Future[Answer], int] = {}
    try:
        while waiting or running:
            while waiting and len(running) < 2 * jobs:
                future = pool.submit(work, tasks[waiting[0]])
                running[future] = waiting.popleft()
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                answer = future.result()
                yield running.pop(future), answer
    except BrokenExecutor:
        return sorted(running.values())
    finally:
        pool.shutdown(kill_workers=bool(running))
    return []


def _serve(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(100_000)  # Importing and building make many objects and little garbage.
    if os.name == "posix":
        # Under any other method, the lock that Pyomo makes is reported as leaked after Ctrl-C.
        multiprocessing.set_start_method("fork", force=True)
        threading.Thread(target=watch, daemon=True).start()
