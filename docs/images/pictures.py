"""python docs/images/pictures.py: draw problems.png, the picture of the two problems."""

from pathlib import Path

import networkx as nx
from matplotlib.figure import Figure

import mmtool


def main():
    figure = Figure(figsize=(9, 4.6), layout="constrained")
    axes = figure.subplots(2, 2, height_ratios=[1, 2.4]).ravel()
    path, line = nx.path_graph("abcd"), {name: (x, 0) for x, name in enumerate("abcd")}
    arcs = [(*ends, {"capacity": 1}) for ends in ("sa", "sb", "ab", "at", "bt")]
    network = nx.DiGraph(arcs, source="s", sink="t")
    corners = {"s": (0, 0), "a": (1.3, 0.7), "b": (1.3, -0.7), "t": (2.6, 0)}
    stuck = mmtool.minimum_maximal_flow(network, "s", "t")
    best = nx.maximum_flow(network, "s", "t")[1]
    mmtool.draw(path, axes[0], solution=[("a", "b"), ("c", "d")], pos=line)
    mmtool.draw(path, axes[1], solution=[("b", "c")], pos=line)
    mmtool.draw(stuck.network, axes[2], solution=best, pos=corners)
    mmtool.draw(stuck, axes[3], pos=corners)
    titles = ["maximum matching: 2", "minimum maximal matching: 1"]
    titles += ["maximum flow: 2", "minimum maximal flow: 1"]
    for axis, title in zip(axes, titles, strict=True):
        axis.set_title(title)
    for axis in axes[::2]:
        axis.get_legend().remove()
    figure.savefig(Path(__file__).with_name("problems.png"), dpi=100)


if __name__ == "__main__":
    main()
