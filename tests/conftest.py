import os
import signal

import pytest

from mmtool.runtime.compiler.jit import always_compile


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_interrupts():
    """A background job starts with Ctrl-C ignored, and a test that presses it would never end."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_configure():
    """Only compiled loops have their indices checked, so small instances must take those too."""
    if os.environ.get("NUMBA_BOUNDSCHECK"):
        always_compile()
