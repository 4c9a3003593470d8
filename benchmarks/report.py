"""The tables of the manual and the headlines of the README, all made from the data files."""

import math
import textwrap
from collections import defaultdict
from statistics import geometric_mean, median

from benchmarks import ablation, alone, pages
from benchmarks.harness import SHIFT, Outcome, time_ratio
from benchmarks.race import COMMAND, GROUPS_OF, LIBRARY, LIMIT

PAGE = "docs/benchmarks.md"
TITLES = {"matching": "Matching", "flow": "Flow", "vertex-sets": "Sets of vertices"}


def races(kind):
    """Return the outcome of each solver, for each group and instance."""
    found = defaultdict(dict)
    for row in pages.load(kind):
        found[row["group"], row["instance"]][row["solver"]] = Outcome.of_row(row)
    return found


def _in_time(outcome):
    return outcome.proven and outcome.seconds <= LIMIT


def _peers(outcomes):
    ours = (LIBRARY, COMMAND)
    return {name: one for name, one in outcomes.items() if name not in ours and not one.failure}


def _solving_ratio(outcomes):
    """Divide the time of the best peer by ours. Return None if nobody has a proof."""
    peers = _peers(outcomes).values()
    if any(map(_in_time, [outcomes[LIBRARY], *peers])):
        return min(time_ratio(peer, outcomes[LIBRARY], LIMIT) for peer in peers)
    return None


def _whole_ratio(outcomes):
    """Divide the time of the best peer, with its start-up, by that of our whole command."""
    if _solving_ratio(outcomes) is None:
        return None
    best = min(peer.charged(LIMIT) + peer.start_up for peer in _peers(outcomes).values())
    return (best + SHIFT) / (outcomes[COMMAND].seconds + SHIFT)


def _mean(ratio_of, runs):
    ratios = [ratio for ratio in map(ratio_of, runs) if ratio is not None]
    if not ratios:
        return ""
    return f"{mean:.0f}" if (mean := geometric_mean(ratios)) >= 10 else f"{mean:.1f}"


def _proofs_of(solver, runs):
    """Count a solver's proofs, and the instances that it took if those are not all."""
    taken = [one[solver] for one in runs if solver in one and not one[solver].failure]
    if not taken:
        return ""
    proven = sum(map(_in_time, taken))
    return str(proven) if len(taken) == len(runs) else f"{proven}/{len(taken)}"


def _race_table(kind):
    groups = defaultdict(list)
    for (group, _), outcomes in races(kind).items():
        groups[group].append(outcomes)
    groups["**All**"] = list(races(kind).values())
    solvers = dict.fromkeys(name for one in groups["**All**"] for name in one if name != COMMAND)
    rows = [
        [
            f"{group} ({len(runs)})",
            *(_proofs_of(solver, runs) for solver in solvers),
            _mean(_solving_ratio, runs),
            _mean(_whole_ratio, runs),
        ]
        for group, runs in groups.items()
    ]
    return pages.table(["Instances", *solvers, "Ratio", "With start-up"], rows)


def _losses(kind):
    """Return the instances that a peer proves sooner, with that peer and both outcomes."""
    found = []
    for (group, name), outcomes in races(kind).items():
        if (_solving_ratio(outcomes) or 1) < 1:
            peer, best = min(_peers(outcomes).items(), key=lambda pair: pair[1].charged(LIMIT))
            label = f"{name}, {group}" if kind == "vertex-sets" else name
            found.append((label, peer, best, outcomes[LIBRARY]))
    return found


def _slower_commands(kind):
    return sum((_whole_ratio(outcomes) or 1) < 1 for outcomes in races(kind).values())


def _narrower_gaps(kind):
    """Yield the instances that nobody proves, and on which a peer ends with a smaller gap."""
    for (_, name), outcomes in races(kind).items():
        least = min(map(_gap, _peers(outcomes).values()))
        if _solving_ratio(outcomes) is None and least < _gap(outcomes[LIBRARY]):
            yield name


def _gap(outcome):
    return math.inf if None in (outcome.value, outcome.bound) else outcome.value - outcome.bound


def _losses_text():
    def shown(outcome):
        return f"{outcome.cell()} s" if outcome.proven else "no proof"

    rows = [
        [name, f"{peer}, {shown(best)}", shown(ours)]
        for kind in TITLES
        for name, peer, best, ours in _losses(kind)
    ]
    narrower = "; ".join(name for kind in TITLES for name in _narrower_gaps(kind)) or "none"
    slower, total = sum(map(_slower_commands, TITLES)), sum(len(races(kind)) for kind in TITLES)
    runs = [one for kind in TITLES for one in races(kind).values() if one[COMMAND].proven]
    start_up = median(one[COMMAND].seconds - one[LIBRARY].seconds for one in runs)
    remarks = (
        f"Where nobody has a proof, a peer ends with a smaller gap on: {narrower}. Our command "
        f"takes {start_up:.1f} s longer than the solve alone, in the median. So with start-up, a "
        f"peer is faster on {slower} of the {total} instances."
    )
    return f"{pages.table(['Instance', 'Best peer', 'mmtool'], rows)}\n\n{_wrapped(remarks)}"


def _large():
    rows = []
    for row in pages.load("large"):
        found = Outcome.of_row(row)
        cell = f"proven in {found.seconds:.1f} s" if found.proven else found.cell()
        name = row["instance"] + ", u-flow" * (row["problem"] == "uflow")
        rows.append([name, f"{int(row['size']):,}", cell, row["megabytes"]])
    table = pages.table(["Instance", "Edges", f"After {alone.LARGE_LIMIT:g} s", "MB"], rows)
    return f"{table}\n\n{_wrapped(_published())}".strip()


def _published():
    runs = list(map(Outcome.of_row, pages.load("published")))
    times = [one.seconds for one in runs if one.proven]
    if not times:
        return ""
    return (
        f"mmtool proves {len(times)} of {len(runs)} published optima of grids, tori and chess "
        f"graphs within {alone.PUBLISHED_LIMIT:g} s each. The slowest takes {max(times):.0f} s."
    )


def _proofs():
    groups = defaultdict(list)
    for row in pages.load("proofs"):
        groups[TITLES.get(row["problem"], TITLES["vertex-sets"])].append(row)
    rows = []
    for title, runs in groups.items():
        good = [row for row in runs if row["outcome"] == "verified"]
        slowdown = median(float(row["proving"]) / float(row["plain"]) for row in runs)
        checking, sizes = ([float(row[key]) for row in good] for key in ("checking", "megabytes"))
        spans = [f"{median(each):.2f} ({max(each):.1f})" for each in (checking, sizes)]
        rows.append([title, f"{len(good)}/{len(runs)}", f"{slowdown:.1f}", *spans])
    return pages.table(["Problem", "Verified", "Slowdown", "Seconds to check", "MB"], rows)


def _jobs():
    rows = [
        [f"`{row['command']}`", row["input"], f"{float(row['seconds']):.1f}"]
        + [row[key] for key in ("megabytes", "remark")]
        for row in pages.load("commands") + pages.load("planning")
    ]
    return pages.table(["Job", "Input", "Seconds", "MB", "Remark"], rows)


def _classic():
    methods = defaultdict(list)
    for row in pages.load("classic"):
        methods[row["method"]].append(Outcome.of_row(row))
    rows = [
        [
            f"`{method}`",
            sum(one.value == best.value for one, best in zip(runs, methods["auto"], strict=True)),
            sum(one.proven for one in runs),
            f"{geometric_mean(one.charged(alone.CLASSIC_LIMIT) for one in runs):.3f}",
        ]
        for method, runs in methods.items()
    ]
    return pages.table(["Method", "Optima found", "Proven", "Mean seconds"], rows)


def _headlines():
    rows = []
    for kind, title in TITLES.items():
        runs = list(races(kind).values())
        by_peers = sum(any(map(_in_time, _peers(one).values())) for one in runs)
        typical = median(one[COMMAND].seconds for one in runs)
        rows.append([f"{title} ({len(runs)})", _proofs_of(LIBRARY, runs), by_peers])
        rows[-1] += [f"{_mean(ratio, runs)}x" for ratio in (_solving_ratio, _whole_ratio)]
        rows[-1].append(f"{typical:.1f} s")
    header = ["Instances", f"mmtool proves in {LIMIT:g} s", "Any peer proves"]
    header += ["Speed-up of the solve", "With start-up", "Our command, median"]
    sweep, losses = pages.load("commands")[0], sum(len(_losses(kind)) for kind in TITLES)
    remarks = [
        f"**Where we lose:** a peer solves {losses} of these instances sooner. With start-up, a "
        f"peer is done first on {sum(map(_slower_commands, TITLES))}, because starting mmtool "
        "takes longer than solving an easy instance.",
        _published(),
        f"A sweep over {sweep['input']} takes {float(sweep['seconds']):.1f} s.",
    ]
    items = "\n".join(_wrapped(f"- {remark}", "  ") for remark in remarks if remark)
    return f"{pages.table(header, rows)}\n\n{items}"


def _wrapped(text, indent=""):
    return textwrap.fill(text, 120, subsequent_indent=indent, break_on_hyphens=False)


def sections():
    """Yield the page, the marker and the text of each part that the benchmark writes."""
    (run,) = pages.load("run")
    yield PAGE, "run", _wrapped("mmtool {version}, seed {seed}, on {machine}.".format(**run))
    for kind in TITLES:
        yield PAGE, kind, _race_table(kind)
    yield PAGE, "losses", _losses_text()
    yield PAGE, "large", _large()
    yield PAGE, "proofs", _proofs()
    yield PAGE, "jobs", _jobs()
    yield PAGE, "classic", _classic()
    yield "docs/engines.md", "ablation", ablation.table(pages.load("ablation"), ablation.LIMIT)
    yield "README.md", "headlines", _headlines()


def publish():
    from benchmarks.plot import proven_against_time

    for section in sections():
        pages.publish(*section)
    panels = {title: defaultdict(list) for title in TITLES.values()}
    for kind, title in TITLES.items():
        for row in pages.load(kind):
            some = " (some groups)" if row["solver"] in GROUPS_OF else ""
            panels[title][row["solver"] + some].append(Outcome.of_row(row))
    proven_against_time(panels, LIMIT, pages.ROOT / "docs" / "images" / "proven.png")
