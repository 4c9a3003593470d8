import signal

import pytest


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_interrupts():
    """A background job starts with Ctrl-C ignored, and a test that presses it would never end."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
