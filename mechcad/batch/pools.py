"""Run jobs on local workers or on a Dask cluster, with only a few in hand at a time."""

import os
import queue
import tempfile
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from itertools import islice

from mechcad.batch.job import Job, Outcome
from mechcad.batch.worker import Worker, run_here
from mechcad.design.errors import InputError, quoted

_PATIENCE = 15  # seconds, for a scheduler and for its first worker

Results = Generator[tuple[int, Outcome], None, None]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_locally(jobs: Iterable[tuple[int, Job]], count: int) -> Results:
    """Outcomes as they come. Closing the generator kills the workers at once."""
    with ExitStack() as stack:
        scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="mechcad-"))
        threads = ThreadPoolExecutor(count)
        stack.callback(threads.shutdown, cancel_futures=True)
        # Last in, first out: a worker that has already loaded CadQuery is used again first.
        idle = queue.LifoQueue[Worker]()
        for _ in range(count):
            idle.put(worker := Worker(scratch))
            stack.callback(worker.stop)

        def run(job: Job) -> Outcome:
            worker = idle.get()
            try:
                return worker.run(job)
            finally:
                idle.put(worker)

        yield from _stream(threads, run, jobs, 2 * count)


def run_on_dask(jobs: Iterable[tuple[int, Job]], address: str, count: int | None) -> Results:
    try:
        from distributed import Client
        from distributed.comm.addressing import resolve_address
    except ImportError:
        raise InputError(
            'a scheduler needs Dask: install mechcad with its extra, ".[dask]"'
        ) from None
    try:
        resolve_address(address)  # a client that fails on a malformed one hangs as it is dropped
        client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler {quoted(address)}: cannot be reached: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            raise InputError(f"scheduler {quoted(address)}: has no workers") from None
        in_hand = count or 2 * sum(client.nthreads().values())
        yield from _stream(client.get_executor(pure=False), run_here, jobs, in_hand)


def _stream(
    executor: Executor, run: Callable[[Job], Outcome], jobs: Iterable[tuple[int, Job]], in_hand: int
) -> Results:
    waiting, finished = iter(jobs), queue.SimpleQueue[Future[Outcome]]()
    running: dict[Future[Outcome], int] = {}
    while True:
        for index, job in islice(waiting, in_hand - len(running)):
            future = executor.submit(run, job)
            running[future] = index
            future.add_done_callback(finished.put)
        if not running:
            return
        try:
            future = finished.get(timeout=0.5)  # on Windows only a timed wait sees Ctrl-C
        except queue.Empty:
            continue
        try:
            outcome = future.result()
        except Exception as error:
            outcome = Outcome("crashed", f"its worker was lost: {quoted(error)}")
        yield running.pop(future), outcome
