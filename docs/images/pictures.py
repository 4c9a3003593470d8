"""python docs/images/pictures.py: draw problems.png, market.png and town.png."""

from pathlib import Path

import networkx as nx
from matplotlib.figure import Figure

import mmtool


def problems():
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


def market():
    clinics = {"Royal Infirmary": 3, "St Mary's Hospital": 2, "Westmead Clinic": 2, "Eye Centre": 1}
    wishes = {
        "Alexandra Okonkwo": [0, 1],
        "Dmitri Papadopoulos": [0],
        "Eleanor Vasquez": [0, 2],
        "Ibrahim Nakamura": [1, 2],
        "Josephine Montgomery": [0, 3],
        "Giuseppe Wojciechowski": [2, 3],
    }
    pairs = [(student, list(clinics)[k]) for student, own in wishes.items() for k in own]
    figure = Figure(figsize=(8, 3.4))
    mmtool.draw(mmtool.minimum_maximal_matching(pairs, capacity=clinics), figure.add_subplot())
    figure.savefig(Path(__file__).with_name("market.png"), dpi=100, bbox_inches="tight")


def town():
    data = Path(__file__).parents[2] / "datasets"
    roads = mmtool.read(data / "town.csv", source="Gate", sink="Station")
    worst, figure = mmtool.minimum_maximal_uflow(roads, forward="minutes"), Figure(figsize=(8, 4.4))
    mmtool.draw(worst, figure.add_subplot(), pos=data / "town-places.csv")
    figure.savefig(Path(__file__).with_name("town.png"), dpi=100, bbox_inches="tight")


if __name__ == "__main__":
    problems()
    market()
    town()
