"""One Wine and one Windows Python serve all of these tests, since each takes seconds to start."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.windows import rig

PATIENCE = 600
"""Seconds. A request that takes longer has hung."""


class Windows:
    """`windows.enter(...)` runs that method of client.py's `Requests`. `begin` does so while the test goes on."""

    def __init__(self, process, queue):
        self._process, self._queue = process, queue

    def __getattr__(self, name):
        return lambda *arguments, **keywords: self.begin(name, *arguments, **keywords)()

    def begin(self, name, *arguments, **keywords):
        """Returns a function that waits for the answer."""
        future = self._queue.submit(self._ask, (name, arguments, keywords))
        return lambda: future.result(PATIENCE)

    def _ask(self, request):
        pickle.dump(request, self._process.stdin)
        self._process.stdin.flush()
        answer = pickle.load(self._process.stdout)
        if isinstance(answer, Exception):
            raise answer
        return answer


@pytest.fixture(scope="session")
def windows():
    if not rig.is_installed():
        pytest.fail(
            "the Windows rig is absent or out of date; run: python -m tests.windows.rig", pytrace=False
        )
    with ThreadPoolExecutor(1) as printer, ThreadPoolExecutor(1) as queue, rig.running():
        process = rig.start("-m", "tests.windows.client")
        printer.submit(lambda: [print(line.decode(errors="replace"), end="") for line in process.stderr])
        yield Windows(process, queue)
    process.communicate()
