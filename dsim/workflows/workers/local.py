"""Cases on this machine's cores."""

import queue
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from dsim.workflows.study.cases import Case
from dsim.workflows.study.outcome import Finishing, Outcome
from dsim.workflows.study.plan import Plan
from dsim.workflows.workers.worker import Worker


def solve_locally(plan: Plan, cases: Sequence[Case], jobs: int) -> Finishing:
    """Each case as it finishes. Closing the generator ends the workers."""
    workers = [Worker(plan) for _ in range(min(jobs, len(cases)))]
    idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def solve(case: Case) -> tuple[Case, Outcome]:
        worker = idle.get()
        try:
            return case, worker.solve(case)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(len(workers))
    try:
        for future in as_completed(threads.submit(solve, case) for case in cases):
            yield future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.close()
