"""Measuring the instances, and the tables of the page."""

import json
import statistics
import sys
from dataclasses import asdict
from importlib.util import find_spec

from benchmarks import harness
from benchmarks.harness import Outcome, geometric_mean, markdown_table, measure, number
from benchmarks.matching import instances

OURS, COLD, GUROBI, GREEDY = "mmtool", "mmtool, cold", "Gurobi", "networkx greedy"
# Each peer's function and package. One that is not installed is left out.
PEERS = {
    "HiGHS": ("highs", "highspy"),
    "CP-SAT": ("cp_sat", "ortools"),
    "SCIP": ("scip", "pyscipopt"),
    "graphcalc": ("graphcalc", "graphcalc"),
    GUROBI: ("gurobi", "gurobipy"),
    GREEDY: ("greedy", "networkx"),
}
INSTALLED = [label for label, (_, package) in PEERS.items() if find_spec(package)]
EXACT = [label for label in INSTALLED if label != GREEDY]
FREE = [label for label in EXACT if label != GUROBI]
# Ratios are averaged over the instances that take the peer longer than this.
HARD = 0.5
# A proof that comes sooner is timed three times, and the median counts.
BRIEF = 0.3


class Runs:
    """Measures each solver on each instance. A later call goes on from the file `path`."""

    def __init__(self, limit, path=None):
        self.limit, self._path = limit, path
        self._done = json.loads(path.read_text()) if path and path.exists() else {}

    def of(self, name, edges, labels):
        outcomes = {label: self._median(name, edges, label) for label in labels}
        if not harness.agree(outcomes.values()):
            raise SystemExit(f"the solvers contradict each other on {name}: {outcomes}")
        print(name, *(outcome.cell() for outcome in outcomes.values()), sep=" | ", file=sys.stderr)
        return outcomes

    def _median(self, name, edges, label):
        first = self._outcome(name, edges, label)
        if label == COLD or not first.proven or first.seconds >= BRIEF:
            return first
        more = [self._outcome(f"{name} | run {run}", edges, label) for run in (2, 3)]
        return sorted([first, *more], key=lambda outcome: outcome.charged(self.limit))[1]

    def _outcome(self, name, edges, label):
        key = f"{label} | {name} | {self.limit:g}"
        if key not in self._done:
            if label in PEERS:
                solver, warm_ups = f"peers:{PEERS[label][0]}", instances.warm_ups()
            else:
                solver, warm_ups = (
                    "ours:solve",
                    instances.mmtool_warm_ups() if label == OURS else (),
                )
            outcome = measure(f"benchmarks.matching.{solver}", edges, self.limit, warm_ups)
            self._done[key] = asdict(outcome)
            if self._path:
                draft = self._path.with_suffix(".tmp")
                draft.write_text(json.dumps(self._done))
                draft.replace(self._path)
        return Outcome(**self._done[key])


def _best(outcomes, peers, limit, cold=False):
    """The least time of these peers, or None if none of them can take the instance."""
    able = [outcomes[peer] for peer in peers if peer in outcomes and not outcomes[peer].failure]
    return min((peer.charged(limit) + cold * peer.start_up for peer in able), default=None)


def _ratio(outcomes, peers, limit):
    seconds = _best(outcomes, peers, limit)
    return "" if seconds is None else f"{seconds / outcomes[OURS].charged(limit):.1f}"


def _optimum(outcomes):
    return next((number(o.value) for o in outcomes.values() if o.proven), "open")


def _against(results, title, peers, limit):
    times = {name: _best(outcomes, peers, limit) for name, outcomes in results.items()}
    ours = {name: outcomes[OURS].charged(limit) for name, outcomes in results.items()}
    hard = [name for name, seconds in times.items() if seconds and seconds > HARD]
    if not hard:
        return []
    warm = geometric_mean([times[name] / ours[name] for name in hard])
    line = f"- Against {title}, on the {len(hard)} instances that take it over {HARD} s: the "
    line += f"geometric mean of the ratio is **{warm:.0f}**"
    if COLD in results[hard[0]]:
        cold = [
            _best(o, peers, limit, cold=True) / (o[COLD].charged(limit) + o[COLD].start_up)
            for o in map(results.get, hard)
        ]
        line += f", or {geometric_mean(cold):.1f} with every solver's start-up"
    losses = [name for name, seconds in times.items() if seconds and seconds < ours[name]]
    return [f"{line}. It is faster than mmtool on: {'; '.join(losses) or 'none'}."]


def _comparison(runs, graphs, labels):
    results, rows, limit = {}, [], runs.limit
    groups = {"Free ratio": FREE, "Gurobi ratio": [GUROBI]}
    groups = {title: peers for title, peers in groups.items() if set(peers) & set(labels)}
    for name, edges in graphs:
        results[name] = outcomes = runs.of(name, edges, labels)
        cells = [number(o.value) if label == GREEDY else o.cell() for label, o in outcomes.items()]
        ratios = [_ratio(outcomes, peers, limit) for peers in groups.values()]
        rows.append([name, len(edges), _optimum(outcomes), *cells, *ratios])
    solvers = [label for label in labels if label not in (COLD, GREEDY)]
    proofs = [
        f"{label} {sum(o[label].charged(limit) < limit for o in results.values())}"
        for label in solvers
    ]
    lines = [
        markdown_table(["Instance", "Edges", "Optimum", *labels, *groups], rows) + "\n",
        f"- Proven within {limit:g} s, of {len(results)}: {', '.join(proofs)}.",
        *_against(results, "the best free solver", FREE, limit),
        *_against(results, GUROBI, [GUROBI], limit),
    ]
    return results, lines


def suite(runs, folder, publish):
    results, lines = _comparison(runs, instances.suite(folder), [OURS, COLD, *INSTALLED])
    if publish:
        from benchmarks.plot import solved_against_time

        series = {s: [o[s] for o in results.values()] for s in (OURS, COLD, *EXACT)}
        solved_against_time(
            series, runs.limit, harness.PAGE.parent / "images" / "matching-solved.png"
        )
    loading = statistics.median(o[COLD].seconds - o[OURS].seconds for o in results.values())
    machine = harness.machine([*(PEERS[label][1] for label in INSTALLED), "numba"])
    lines += [f"- A cold start adds {loading:.2f} s in the median.", f"- Measured on {machine}."]
    return "\n".join(lines)


def sparse(runs, folder, _publish):
    """Only the strongest peer that is installed runs."""
    peer = GUROBI if GUROBI in INSTALLED else "HiGHS"
    return "\n".join(_comparison(runs, instances.sparse(folder), [OURS, peer])[1])


def published(runs, table, _publish):
    """Only the values that take over two seconds get a row."""
    rows, proofs = [], []
    for name, edges, optimum in instances.published(table):
        outcome = runs.of(name, edges, [COLD])[COLD]
        if not outcome.bound <= optimum <= outcome.value:
            raise SystemExit(f"{outcome} contradicts the published value of {name}")
        proofs.append(outcome.proven)
        rows += [[name, optimum, outcome.cell()]] if outcome.seconds > 2 else []
    text = markdown_table(["Graph", "Published", COLD], rows)
    return f"{text}\n\nProven within {runs.limit:g} s: {sum(proofs)} of {len(proofs)}."


def scale(runs, folder, _publish):
    rows = []
    for name, edges in instances.at_scale(folder):
        outcome = runs.of(name, edges, [COLD])[COLD]
        gap = (outcome.value - outcome.bound) / outcome.value
        figures = number(outcome.bound), number(outcome.value), f"{gap:.1%}" if gap else "proven"
        times = f"{outcome.first_answer:.2f}", f"{outcome.seconds:.2f}"
        rows.append([name, len(edges), *figures, *times, outcome.megabytes])
    header = ["Instance", "Edges", "Bound", "Value", "Gap", "First answer (s)", "Seconds", "MB"]
    return f"{markdown_table(header, rows)}\n\nThe limit is {runs.limit:g} s."
