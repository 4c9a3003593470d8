"""What a picture shows: the role of each node and edge, apart from how it looks."""

from __future__ import annotations

import itertools
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

import numpy as np

from mmtool.drawing.placing import Places, given_places
from mmtool.reports import Progress
from mmtool.result import MatchingResult, NetworkResult, SetResult, UFlowResult
from reductions import Graph, InvalidSolutionError, Network, Reduced, Verdict
from reductions.aliases import Instance, Solution, Witness
from reductions.exact import Exact, Number, spell
from reductions.names import TRAITS, WITH_LOOPS
from reductions.problems import flow
from reductions.problems.amounts import paths
from reductions.problems.catalogue import PROBLEMS, name_of
from reductions.problems.graph import edges_and_loops, without_loops
from reductions.problems.walks import predecessors
from reductions.tracing import EDGE, NODE, Link

# With more arcs than this, their texts are kept short and few.
_FEW_ARCS = 30
_MOST_TRACED = 5000


@dataclass(eq=False)
class Scene:
    """What a picture shows, apart from where it lies and how it looks.

    Each node and edge has a *role*, which is its key in `styles` and its text in the legend.
    `texts` stand on the edges. `node_faults` and `edge_faults` mark what the witness of a rejection
    names. `stray_edges` are the edges that the witness names and the instance lacks.

    `beside` is a second scene, or a model, to be drawn on the right. `variables` says what each
    variable of that model stands for. `names` are written on the nodes in place of their labels,
    and `loads` beside them. `places` are given coordinates. Without them, `layout` caches the
    computed ones.
    """

    instance: Graph | Network
    title: str
    node_roles: np.ndarray
    edge_roles: np.ndarray
    texts: list[str]
    node_faults: np.ndarray
    edge_faults: np.ndarray
    history: tuple[Progress, ...] = ()
    beside: Any = None
    stray_edges: list[tuple[int, int]] = field(default_factory=list)
    names: list[str] | None = None
    variables: list[str] = field(default_factory=list)
    loads: dict[int, str] = field(default_factory=dict)
    places: np.ndarray | None = None
    layout: tuple[np.ndarray, bool] | None = None
    with_labels: bool = True

    @property
    def ends(self) -> np.ndarray:
        """The arcs, or the edges and then the loops."""
        instance = self.instance
        return instance.stated_arcs if isinstance(instance, Network) else edges_and_loops(instance)

    @property
    def is_drawn(self) -> np.ndarray:
        """The mask of the edges to draw. Arcs that are not forward appear only as a witness."""
        if isinstance(self.instance, Network) and self.instance.forward is not None:
            return self.instance.is_open | self.edge_faults
        return np.ones(len(self.edge_roles), dtype=bool)


def scene_of(
    subject: Instance,
    solution: Solution = None,
    problem: str | None = None,
    verdict: Verdict | None = None,
    pos: Places | None = None,
    labels: bool = True,
) -> Scene:
    """Describe a result, a reduction or an instance, the last perhaps with a claim."""
    scene = _described(subject, solution, problem, verdict)
    if pos is not None:
        scene.places = given_places(scene.instance, pos)
    scene.with_labels = labels
    if isinstance(scene.beside, Scene):
        scene.beside.with_labels = labels
    scene.variables = scene.variables if labels else []
    return scene


def _described(
    subject: Instance, solution: Solution, problem: str | None, verdict: Verdict | None
) -> Scene:
    if isinstance(subject, MatchingResult | NetworkResult | SetResult):
        return _of_result(subject)
    if isinstance(subject, Reduced):
        return _of_reduction(subject)
    problem = name_of(problem or ("flow" if isinstance(subject, Network) else "matching"))
    instance = subject if isinstance(subject, Graph | Network) else PROBLEMS[problem].adapt(subject)
    if isinstance(instance, Graph) and solution is not None and problem not in WITH_LOOPS:
        instance = without_loops(instance)
    scene = _plain(instance)
    if solution is not None:
        verdict = PROBLEMS[problem].verify(instance, solution) if verdict is None else verdict
        _add_claim(scene, problem, solution, verdict)
    return scene


def _of_reduction(reduced: Reduced) -> Scene:
    """Return the scene of the source, with the target beside it.

    Each part of the target gets its role and its name from the part of the source that it stands
    for.
    """
    scene, target = _plain(reduced.source), reduced.target
    scene.title += "\n" + ", then ".join(reduced.rules)
    if isinstance(target, Graph) and target.node_count > scene.instance.node_count:
        target = replace(target, left=None)  # Two columns would tear the gadgets apart.
    scene.beside = _plain(target) if isinstance(target, Graph | Network) else target
    if max(reduced.target_problem.size(target)) > _MOST_TRACED:
        return scene
    labels, (nodes, edges) = scene.instance.labels, reduced.trace()

    def name(link: Link) -> str:
        if link.part == EDGE:
            return "-".join(str(labels[end]) for end in scene.ends[link.number])
        return str(labels[link.number]) if link.part == NODE else ""

    if not isinstance(scene.beside, Scene):
        scene.variables = list(map(name, nodes))
        return scene
    scene.beside.names = list(map(name, nodes))
    for node, link in enumerate(nodes):
        if scene.beside.node_roles[node] == "node":
            scene.beside.node_roles[node] = ("was a vertex", "was an edge", "node")[link.part]
    roles = [("from a vertex", "from an edge", "edge")[edge.part] for edge in edges]
    scene.beside.edge_roles[: len(roles)] = roles
    return scene


def _plain(instance: Graph | Network) -> Scene:
    n = instance.node_count
    nodes = np.full(n, "node", dtype=object)
    numbers: Exact | None
    if isinstance(instance, Network):
        m, numbers = instance.arc_count, instance.capacities
        title = f"a network of {n:,} nodes and {m:,} arcs"
        nodes[list(instance.sources)], nodes[list(instance.sinks)] = "source", "sink"
    else:
        m, numbers = instance.edge_count, instance.weights
        title = f"a graph of {n:,} vertices and {m:,} edges"
    texts = [] if numbers is None or _is_unit(numbers) else _spelled(numbers)
    if isinstance(instance, Network) and instance.is_unlimited.any():
        texts = _capacities(instance)
    if isinstance(instance, Graph) and instance.loops is not None:
        m += len(instance.loops)
        texts += [""] * len(instance.loops) if texts else []
    faults = np.zeros(n, dtype=bool), np.zeros(m, dtype=bool)
    scene = Scene(instance, title, nodes, np.full(m, "edge", dtype=object), texts, *faults)
    scene.places = instance.coordinates
    if isinstance(instance, Graph) and instance.capacities is not None:
        limits = enumerate(instance.capacities.tolist())
        scene.loads = {vertex: f"up to {_brief(limit)}" for vertex, limit in limits if limit != 1}
    return scene


def _of_result(result: MatchingResult | NetworkResult | SetResult) -> Scene:
    if isinstance(result, MatchingResult):
        problem = "matching" if result.graph.capacities is None else "b-matching"
        scene = _plain(without_loops(result.graph))
        _add_solution(scene, problem, result.matching)
    elif isinstance(result, SetResult):
        scene, problem = _plain(result.graph), result.problem
        _add_solution(scene, problem, result.solution)
    else:
        problem = "uflow" if isinstance(result, UFlowResult) else "flow"
        scene = _plain(result.network)
        _add_solution(scene, "flow", result.arc_flows)
    last = Progress(result.seconds, result.value, result.lower_bound)
    proof = f"at least {spell(result.lower_bound)}"
    if isinstance(result, SetResult) and TRAITS[problem].maximised:
        last, proof = replace(last, upper_bound=result.upper_bound), f"at most {result.upper_bound}"
    proof = "optimal" if result.status == "optimal" else proof
    scene.title = f"{TRAITS[problem].title}: {spell(result.value)} ({proof})"
    scene.history = (*result.history, last)
    return scene


def _add_claim(scene: Scene, problem: str, solution: Solution, verdict: Verdict) -> None:
    word = "accepted" if verdict else "rejected" if verdict.decided else "undecided"
    scene.title = f"{word}: {verdict.reason}"
    solution = getattr(solution, "paths" if problem == "uflow" else "matching", solution)
    try:
        _add_solution(scene, problem, solution)
    except InvalidSolutionError:  # Show the part that belongs to the instance.
        if isinstance(solution, list) and len(solution) <= 2000:
            fitting = [item for item in solution if _fits(scene, problem, item)]
            if _fits(scene, problem, *fitting):
                _add_solution(scene, problem, fitting)
    _add_witness(scene, verdict.witness or {})


def _fits(scene: Scene, problem: str, *items: Solution) -> bool:
    try:
        _add_solution(_plain(scene.instance), problem, list(items))
    except InvalidSolutionError:
        return False
    return True


def _add_solution(scene: Scene, problem: str, solution: Solution) -> None:
    instance = scene.instance
    if isinstance(instance, Network):
        is_paths = (
            problem == "uflow" and isinstance(solution, list) and all(len(p) == 2 for p in solution)
        )
        if is_paths:
            _add_flow(scene, instance, paths.loads(instance, paths.encode(instance, solution)))
        else:
            _add_flow(scene, instance, flow.encode(instance, solution))
        return
    chosen = PROBLEMS[problem].encode(instance, solution)
    if TRAITS[problem].solution == "vertices":
        scene.node_roles[chosen] = "chosen vertex"
        return
    is_matching = problem.endswith("matching")
    scene.edge_roles[chosen] = "matching" if is_matching else "chosen edge"
    scene.node_roles[:] = "exposed vertex"
    scene.node_roles[instance.edges[chosen]] = "matched vertex" if is_matching else "covered vertex"
    if is_matching and instance.capacities is not None:
        _add_loads(scene, instance.edges[chosen], instance.capacities)


def _add_loads(scene: Scene, chosen: np.ndarray, capacities: np.ndarray) -> None:
    """Show how much of each vertex's capacity the chosen edges of a b-matching use."""
    loads = np.bincount(chosen.ravel(), minlength=len(capacities))
    scene.node_roles[:] = np.where(loads > 0, "partly used vertex", "unused vertex")
    scene.node_roles[loads == capacities] = "full vertex"
    scene.node_roles[loads > capacities] = "over capacity"
    notable = np.flatnonzero((capacities != 1) | (loads > 1)).tolist()
    scene.loads = {v: f"{loads[v]}/{_brief(int(capacities[v]))}" for v in notable}


def _add_flow(scene: Scene, network: Network, amounts: Exact) -> None:
    capacities = network.capacities
    is_full = flow.saturated(network, amounts) & (capacities.units > 0)
    with_room = network.arcs[~is_full & (capacities.units > 0)]
    inside = predecessors(network.node_count, with_room, network.source) >= 0
    scene.edge_roles[:] = np.where(amounts.units != 0, "carries flow", "empty")
    scene.edge_roles[is_full] = "saturated"
    if not inside[network.sink]:
        leaves = inside[network.arcs[:, 0]] & ~inside[network.arcs[:, 1]]
        scene.edge_roles[is_full & leaves] = "saturated cut"
        scene.node_roles[inside & (scene.node_roles == "node")] = "source's side"
    texts = list(zip(_spelled(amounts), _capacities(network), strict=True))
    if scene.is_drawn.sum() <= _FEW_ARCS:
        scene.texts = list(map("/".join, texts))
    elif not (_is_unit(capacities) and amounts.scale == 1):
        scene.texts = [
            "" if role == "empty" else "/".join(pair) if role == "carries flow" else pair[0]
            for pair, role in zip(texts, scene.edge_roles, strict=False)
        ]


def _capacities(network: Network) -> list[str]:
    pairs = zip(_spelled(network.capacities), network.is_unlimited, strict=False)
    return ["inf" if unlimited else text for text, unlimited in pairs]


def _add_witness(scene: Scene, witness: Witness) -> None:
    """Mark the nodes and the edges that a witness names."""
    instance, ends = scene.instance, scene.ends
    pairs: list[Any] = [witness[key] for key in ("edge", "arc") if key in witness]
    pairs += itertools.pairwise(witness.get("nodes", ()))
    if witness.get("kind") == "better_solution":
        pairs = witness.get("matching", [])
    else:
        pairs += witness.get("edges", ())
    places: dict[Hashable, list[int]] = {}
    for node, label in enumerate(instance.labels if witness else ()):
        places.setdefault(label, []).append(node)
    for label in [
        *witness.get("vertices", ()),
        *(witness[k] for k in ("vertex", "node") if k in witness),
    ]:
        scene.node_faults[places.get(label, [])] = True
    keys = ends @ np.array([instance.node_count, 1])
    for u, v in pairs:
        if u not in places or v not in places:
            continue
        tail, head = places[u][0], places[v][-1]
        hit = keys == tail * instance.node_count + head
        if isinstance(instance, Graph):
            hit |= keys == head * instance.node_count + tail
        scene.edge_faults |= hit
        if not hit.any():
            scene.stray_edges.append((tail, head))


def _is_unit(numbers: Exact) -> bool:
    return bool((numbers.units == numbers.scale).all())


def _spelled(numbers: Exact) -> list[str]:
    """Return short texts for the numbers, or none if there are too many edges to write on."""
    return [] if len(numbers) > 1000 else list(map(_brief, numbers.numbers()))


def _brief(number: Number) -> str:
    """Round a long number to three digits, as in 25.9k."""
    text = spell(number)
    if len(text) <= 5 or not -(10**15) < number < 10**15:
        return text if len(text) <= 5 else f"{Decimal(int(number)):.2e}"
    rounded = float(f"{float(number):.3g}")
    for unit, size in (("T", 1e12), ("G", 1e9), ("M", 1e6), ("k", 1e3)):
        if abs(rounded) >= size:
            return f"{rounded / size:g}{unit}"
    return f"{rounded:g}"
