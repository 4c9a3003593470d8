"""The number of instances proven against the time allowed for each."""

import matplotlib

matplotlib.use("Agg")
import matplotlib.pyplot as plt

# Okabe and Ito's colours, which colour-blind readers can tell apart, and a dash pattern each.
STYLES = [
    ("#0072B2", "-"),
    ("#56B4E9", "-."),
    ("#D55E00", "--"),
    ("#009E73", ":"),
    ("#E69F00", "-."),
    ("#000000", "-"),
    ("#CC79A7", "--"),
    ("#999999", ":"),
]


def proven_against_time(panels, limit, path):
    """Draw a panel for each title, from the outcomes of each of its solvers."""
    figure, axes = plt.subplots(1, len(panels), figsize=(12, 4.5), layout="constrained")
    solvers = dict.fromkeys(solver for series in panels.values() for solver in series)
    styles, lines = dict(zip(solvers, STYLES, strict=False)), {}
    for axis, (title, series) in zip(axes, panels.items(), strict=True):
        for solver, outcomes in series.items():
            times = sorted(o.seconds for o in outcomes if o.proven and o.seconds <= limit)
            counts, (colour, dashes) = [*range(len(times) + 1), len(times)], styles[solver]
            steps = axis.step([1e-4, *times, limit], counts, dashes, where="post", color=colour)
            lines[solver] = steps[0]
        total = max(map(len, series.values()))
        axis.set(title=title, xscale="log", xlim=(1e-3, limit), ylim=(0, total + 0.5))
        axis.set(xlabel="seconds for one instance", ylabel=f"instances proven, of {total}")
        axis.grid(alpha=0.25)
    figure.legend(lines.values(), lines, loc="outside lower center", ncols=4)
    figure.savefig(path, dpi=100)
