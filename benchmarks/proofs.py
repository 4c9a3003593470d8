"""The time to write optimality proofs and to check them, and their size."""

import re
import subprocess
import tempfile
from pathlib import Path

from benchmarks import harness, ours
from benchmarks.harness import timed
from benchmarks.instances import suites
from mmtool.proofs.checker import find_checker

# The checker may take this many times the limit of the solve.
CHECK_FACTOR = 2


def rows(cases, limit):
    """Yield a row for each case. All of them run in this process, once it is warm."""
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder, "optimal.pbp")
        for task in suites.warm_ups():
            ours.result(task, 0.5)
            ours.result(task, 0.5, proof=proof)
        for group, name, task in cases:
            _, plain = timed(ours.result, task, limit)
            result, proving = timed(ours.result, task, limit, proof=proof)
            row = {"problem": task[0], "group": group, "instance": name, "plain": plain}
            row |= {"proving": proving, "megabytes": round(proof.stat().st_size / 1e6, 3)}
            row |= {"checking": "", "outcome": "not written in time"}
            if result.status == "optimal":
                bounds, row["checking"] = timed(_checked_bounds, proof, CHECK_FACTOR * limit)
                if bounds not in (None, (result.value, result.value)):
                    raise SystemExit(f"{name}: VeriPB verifies {bounds}, not {result.value}")
                row["outcome"] = "verified" if bounds else "not checked in time"
            harness.log(*row.values())
            yield row


def _checked_bounds(proof, limit):
    command = [find_checker(), proof.with_suffix(".opb"), proof]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return None
    found = re.search(r"s VERIFIED BOUNDS (\S+) <= obj <= (\S+)", done.stdout)
    if found is None or "Warning" in done.stdout:
        raise SystemExit(f"the checker rejects a proof:\n{done.stdout}{done.stderr}")
    return int(found[1]), int(found[2])
