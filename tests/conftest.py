import os
import signal
from collections import Counter

import pytest

from mmtool.runtime.compiler.jit import always_compile


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_interrupts():
    """A background job starts with Ctrl-C ignored, and a test that presses it would never end."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Of the quick cases of a test that is `sampled`, all but every fourth become exhaustive."""
    seen = Counter()
    for item in items:
        if item.get_closest_marker("sampled") and not item.get_closest_marker("exhaustive"):
            if seen[item.function] % 4:
                item.add_marker(pytest.mark.exhaustive)
            seen[item.function] += 1


def pytest_configure():
    """Only compiled loops have their indices checked, so small instances must take those too."""
    if os.environ.get("NUMBA_BOUNDSCHECK"):
        always_compile()
