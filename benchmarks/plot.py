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
]


def solved_against_time(outcomes_by_solver, limit, path):
    figure, axis = plt.subplots(figsize=(7, 4), layout="constrained")
    for (solver, outcomes), (colour, dashes) in zip(
        outcomes_by_solver.items(), STYLES, strict=False
    ):
        times = sorted(o.seconds for o in outcomes if o.proven and o.seconds <= limit)
        counts = [0, *range(1, len(times) + 1), len(times)]
        axis.step([1e-4, *times, limit], counts, dashes, where="post", color=colour, label=solver)
    total = len(outcomes)
    axis.set(xscale="log", xlim=(1e-3, limit), ylim=(0, total))
    axis.set(xlabel="seconds per instance", ylabel=f"instances proven optimal, of {total}")
    axis.grid(alpha=0.25)
    axis.legend(loc="upper left")
    figure.savefig(path, dpi=110)
