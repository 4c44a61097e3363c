from contextlib import contextmanager
from math import inf, isfinite

import pytest

from proofs.kernel.context import Context
from proofs.search.draft import OutOfTime, stopping_at


class Budget:
    """Counts what the kernel works out, so that a search ends alike on any machine and under any load."""

    left = inf

    def spend(self):
        self.left -= 1
        if self.left < 0:
            raise OutOfTime

    @contextmanager
    def stopping_at(self, deadline):
        with stopping_at(deadline):
            if not isfinite(deadline):
                Context.interrupt = self.spend
            yield


@pytest.fixture
def budget(monkeypatch):
    """A proof that is given infinite time stops when `budget.left` is spent. Its lemmas are not counted."""
    budget = Budget()
    monkeypatch.setattr("proofs.verify.stopping_at", budget.stopping_at)
    return budget
