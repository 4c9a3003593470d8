"""The child process that runs a solver.

It reads one pickled `Job` from standard input, and writes pickled messages to standard output.
"""

import os
import pickle
import subprocess
import sys
import threading
from importlib import import_module

from mmtool.mip.highs import run_highs

# This script waits until the parent goes away, and then removes the temporary folder and kills the
# solver. It needs a process of its own, because other solvers may hold the interpreter's lock.
_WATCHDOG = """
import os, shutil, sys
os.read(0, 1)
shutil.rmtree(sys.argv[1], ignore_errors=True)
os.killpg(0, 9)
"""


def main() -> None:
    """Solve one job, and exit at once if the parent goes away."""
    news = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a solver prints must not mix with the pickles.
    job = pickle.load(sys.stdin.buffer)

    def tell(kind: str, payload: object) -> None:
        pickle.dump((kind, payload), news)
        news.flush()

    def exit_with_parent() -> None:
        os.read(0, 1)
        os._exit(1)

    if job.solver == "highs":
        # On Windows, a thread that waits on standard input blocks the loading of libraries.
        import_module("highspy")
        threading.Thread(target=exit_with_parent, daemon=True).start()
        run_highs(job, tell, should_stop=lambda: False)
    else:
        from mmtool.mip.other_solvers import run_other_solver

        folder = os.environ["TMPDIR"] = os.environ["TMP"] = sys.argv[1]
        if hasattr(os, "killpg"):
            subprocess.Popen([sys.executable, "-S", "-c", _WATCHDOG, folder])
        run_other_solver(job, tell)
    os._exit(0)


if __name__ == "__main__":
    main()
