"""Solver processes that stay warm from one local solve to the next, as a worker's do.

Starting one takes longer than most tests' solves. The commands and the manual's examples still start their own.
"""

from collections import defaultdict

import pytest

from cellwright_workers.runners import local
from cellwright_workers.runners.process import SolverProcess


class Borrowed:
    def __init__(self, process, give_back):
        self.is_ready, self.run, self.close = process.is_ready, process.run, lambda: give_back(process)


@pytest.fixture(scope="session", autouse=True)
def warm_solvers():
    idle = defaultdict(list)

    def borrow(*engines):
        alike = idle[engines]
        return Borrowed(alike.pop() if alike else SolverProcess(*engines), alike.append)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(local, "SolverProcess", borrow)
        yield
    for alike in idle.values():
        for process in alike:
            process.close()
