"""Every kind of change against exhaustive search, by the whole inquiry and by each means alone."""

import itertools
import math
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pytest

import mmtool
import reductions
from mmtool.api.what_if import survey_of
from mmtool.formats.options import Options
from mmtool.planning.changes import solve
from mmtool.planning.changes.together import Together, bound_together
from mmtool.runtime.run import Run
from tests.mmtool.flow.networks import shallow
from tests.oracles import (
    atlas,
    flow_value,
    least_b_cost,
    least_flow_value,
    maximal_b_matchings,
    maximal_flows,
    random_arcs,
    random_b_graph,
)
from tests.workers import POOR_LP, tune

KINDS = ["remove", "take", "raise", "add"]


def graph_case(kind, edges, capacity, weights, rng):
    """Return the graph, the candidates, and the optimum after each change, by its subject."""
    costs = weights or [1] * len(edges)
    rows = [(*edge, cost) for edge, cost in zip(edges, costs, strict=True)]
    graph = reductions.as_graph(rows, weights is not None, capacity=capacity)
    add, optima = None, {}
    if kind == "remove":
        for place, edge in enumerate(edges):
            rest = [items[:place] + items[place + 1 :] for items in (edges, costs)]
            optima[edge] = least_b_cost(rest[0], capacity, rest[1]) if rest[0] else 0
    elif kind == "take":
        for chosen in maximal_b_matchings(edges, capacity).tolist():
            for edge in itertools.compress(edges, chosen):
                cost = sum(itertools.compress(costs, chosen))
                optima[edge] = min(optima.get(edge, cost), cost)
    elif kind == "raise":
        optima = {v: least_b_cost(edges, capacity | {v: b + 1}, costs) for v, b in capacity.items()}
    else:
        absent = [pair for pair in itertools.combinations(capacity, 2) if pair not in edges]
        add = [(*pair, rng.choice(costs)) for pair in absent]
        optima = {
            new[:2]: least_b_cost([*edges, new[:2]], capacity, [*costs, new[2]]) for new in add
        }
    return graph, add, optima


def graph_cases(kind, count):
    rng = random.Random(count)
    for number in range(count):
        weights = [None, None, (1, 9), (-3, 5), (10**19, 10**19 + 9)][number % 5]
        edges, capacity, costs = random_b_graph(rng, 7, 10, weights)
        if number % 3 == 0:
            capacity = dict.fromkeys(capacity, 1)
        graph, add, optima = graph_case(kind, edges, capacity, costs, rng)
        if add != []:
            yield "matching", graph, add, optima


def network_optima(kind, arcs, add, least):
    if kind == "add":
        return {new[:2]: least([*arcs, new]) for new in add}
    optima = {}
    for place, (tail, head, capacity) in enumerate(arcs):
        if capacity or kind == "raise":
            after = (tail, head, capacity + 1 if kind == "raise" else 0)
            optima[place + 1] = least([*arcs[:place], after, *arcs[place + 1 :]])
    return optima


def taken_optima(arcs):
    """An arc with just one path through it carries what that path can, in each counted flow."""
    G = nx.MultiDiGraph([(u, v, a) for a, (u, v, c) in enumerate(arcs) if c])
    G.add_nodes_from([0, 1])
    paths = [[arc for *_, arc in path] for path in nx.all_simple_edge_paths(G, 0, 1)]
    flows, optima = maximal_flows(arcs).tolist(), {}
    for arc in range(len(arcs)):
        if len(own := [path for path in paths if arc in path]) == 1:
            amount = min(arcs[other][2] for other in own[0])
            optima[arc + 1] = min(flow_value(arcs, flow) for flow in flows if flow[arc] >= amount)
    return optima


def network_cases(kind, count):
    rng = random.Random(count)
    for number in range(count):
        arcs = random_arcs(rng, rng.randint(4, 6), rng.randint(5, 9), (0, 1, 1, 1, 2))
        if kind == "take" or number % 2:
            order = {0: -1, 1: 9}
            arcs = [
                (*sorted(a[:2], key=lambda v: order.get(v, v)), a[2]) for a in arcs if a[0] != a[1]
            ]
        nodes = sorted({end for arc in arcs for end in arc[:2]})
        pairs = rng.sample(list(itertools.permutations(nodes, 2)), 2)
        add = [(*pair, rng.randint(1, 2)) for pair in pairs] if kind == "add" else None
        optima = (
            taken_optima(arcs)
            if kind == "take"
            else network_optima(kind, arcs, add, least_flow_value)
        )
        if optima:
            yield "flow", reductions.as_network(arcs, 0, 1), add, optima


def subject(row):
    return row.get("arc") or row.get("edge") or row["vertex"]


def assert_exact(rows, optima):
    assert {subject(row): (row["value"], row["lower_bound"]) for row in rows} == {
        key: (value, value) for key, value in optima.items()
    }
    assert [row["gain"] for row in rows] == sorted(
        (v - rows.value for v in optima.values()), reverse=True
    )


@pytest.mark.parametrize("count", [20, pytest.param(80, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize("cases", [graph_cases, network_cases])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.sampled
def test_small_instances_of_any_shape(kind, cases, count):
    for problem, instance, add, optima in cases(kind, count):
        assert_exact(mmtool.what_if(problem, instance, kind, add=add, threads=1), optima)


@pytest.mark.parametrize("vertices", [4, pytest.param(6, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize("kind", KINDS)
def test_every_small_graph(kind, vertices):
    for G in filter(nx.is_connected, atlas(vertices)):
        edges, plain = sorted(G.edges), dict.fromkeys(sorted(G), 1)
        graph, add, optima = graph_case(kind, edges, plain, None, random.Random(0))
        if add != []:
            assert_exact(mmtool.what_if("matching", graph, kind, add=add, threads=1), optima)


def begun(problem, instance, kind, add):
    survey = survey_of(problem, instance, kind, add, False, Options(), lambda note: None)
    survey.begin(mmtool.solve(survey.problem, survey.base, threads=1))
    return survey


def assert_sound(survey, optima):
    for change, (bound, value) in enumerate(zip(survey.bounds, survey.values, strict=True)):
        assert bound <= optima[subject(survey.subject(change))] <= value


@pytest.mark.parametrize("cases", [graph_cases, network_cases])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.sampled
def test_what_carries_over_and_each_attempt_are_sound(kind, cases):
    closed = 0
    for problem, instance, add, optima in cases(kind, 25):
        survey = begun(problem, instance, kind, add)
        assert_sound(survey, optima)
        for change in survey.open.tolist():
            survey.attempt(change, Run(None, 1), math.inf)
            closed += not survey.is_open(change)
        assert_sound(survey, optima)
    assert closed >= 3


def shallow_cases(kind, count):
    """These are too large to list their flows, so clause learning gives the optima."""
    rng = random.Random(count)
    for _ in range(count):
        network = shallow(rng, 4)
        try:
            survey = begun("flow", network, kind, None)
        except mmtool.InputError:
            continue
        changes = map(survey.changed, range(len(survey.values)))
        optima = [
            mmtool.solve("flow", changed, method="learning").value + offset
            for changed, offset in changes
        ]
        yield "flow", network, None, {subject(survey.subject(k)): v for k, v in enumerate(optima)}


@pytest.mark.parametrize("scale", [1, pytest.param(3, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize("is_poor", [False, True])
@pytest.mark.parametrize(
    "kind, cases, count",
    [
        *((kind, graph_cases, 15) for kind in KINDS[:3]),
        *((kind, network_cases, 30) for kind in KINDS[:2]),
        *((kind, shallow_cases, 3) for kind in KINDS[:2]),
    ],
)
@pytest.mark.sampled
def test_the_selectors_alone(kind, cases, count, is_poor, scale, monkeypatch):
    """Each change has a value that is too high, so the search must find its own."""
    if is_poor:
        tune(monkeypatch, POOR_LP)
        monkeypatch.setattr(Together, "round", lambda *_: ())
    raised = 0
    for problem, instance, _, optima in cases(kind, count * scale):
        survey = begun(problem, instance, kind, None)
        survey.values[:] = [optima[subject(survey.subject(k))] + 1 for k in range(len(optima))]
        survey.bounds[:] = before = survey.bounds - 1
        bound_together(survey, Run(None, 1))
        assert_sound(survey, optima)
        raised += (survey.bounds > before).sum()
    assert raised >= count


def as_digraph(rng):
    G = nx.DiGraph()
    for tail, head, capacity in random_arcs(rng, 5, 11, (1, 1, 2)):
        G.add_edge(tail, head, capacity=capacity, km=rng.randint(0, 3))
    return G


@pytest.mark.parametrize(
    "problem, options",
    [
        ("uflow", {}),
        ("flow", {"no_return": True}),
        ("flow", {"forward": "km"}),
        ("uflow", {"forward": True}),
    ],
)
@pytest.mark.parametrize("kind", ["remove", "raise", "add"])
@pytest.mark.sampled
def test_each_row_is_what_a_solve_of_the_changed_file_gives(problem, options, kind):
    """Forward traffic finds its shortest ways anew after a change."""
    rng = random.Random(5)
    for _ in range(8):
        G = as_digraph(rng)
        sources = [0, 2] if rng.random() < 0.3 and 2 in G else 0
        settings = {"source": sources, "sink": 1, "threads": 1, **options}
        add = [(u, v, 2, 1) for u, v in nx.non_edges(G)][:4] if kind == "add" else None
        for row in mmtool.what_if(problem, G, kind, add=add, **settings) if add != [] else ():
            changed = G.copy()
            if kind == "raise":
                changed.edges[row["edge"]]["capacity"] += 1
            elif kind == "add":
                changed.add_edge(*row["edge"], capacity=2, km=1)
            else:
                changed.edges[row["edge"]]["capacity"] = 0
            expected = mmtool.solve(problem, changed, **settings).value
            assert row["value"] == row["lower_bound"] == expected


def test_decimal_and_unlimited_capacities():
    arcs = [("s", "a", Decimal("0.5")), ("a", "b", math.inf), ("b", "t", Decimal("2.25"))]
    rows = mmtool.what_if("flow", arcs, "raise", source="s", sink="t")
    assert [(row["arc"], row["value"]) for row in rows] == [
        (1, Decimal("1.5")),
        (3, Decimal("0.5")),
    ]
    rows = mmtool.what_if(
        "flow", arcs, add=[("s", "b", Fraction(1, 3)), ("s", "a", math.inf)], source="s", sink="t"
    )
    assert [row["value"] for row in rows] == [Decimal("2.25"), Fraction(5, 6)]
    with pytest.raises(mmtool.InputError, match="unlimited"):
        mmtool.what_if("flow", arcs, add=[("s", "t", math.inf)], source="s", sink="t")


def test_at_the_limit_and_on_ctrl_c_the_rows_so_far_are_kept(monkeypatch):
    G = nx.grid_2d_graph(4, 5)
    exact = {row["edge"]: row["value"] for row in mmtool.what_if("matching", G)}

    def press(*_):
        raise KeyboardInterrupt

    early = mmtool.what_if("matching", G, time_limit=0)
    monkeypatch.setattr(solve.Inquiry, "_supervised", press)
    with pytest.raises(mmtool.Interrupted) as interrupt:
        mmtool.what_if("matching", G)
    for rows in (early, interrupt.value.result):
        assert rows and rows.untried == len(exact) - len(rows) > 0
        assert all(row["lower_bound"] <= exact[row["edge"]] <= row["value"] for row in rows)
        assert "feasible" in {row["status"] for row in rows}


@pytest.mark.parametrize("capacity", [None, 2])
@pytest.mark.parametrize("G", [nx.petersen_graph(), nx.grid_2d_graph(4, 4)])
def test_a_change_improves_a_first_solve_that_was_cut_short(G, capacity, monkeypatch):
    """Taking an edge never lowers the optimum, so no gain may be negative."""

    def hasty(inquiry):
        survey = inquiry._survey
        survey.begin(first := inquiry._solved(survey.base, 0, lambda progress: None))
        return first

    monkeypatch.setattr(solve.Inquiry, "first_solve", hasty)
    rows = mmtool.what_if("matching", G, "take", capacity=capacity)
    assert rows[-1]["gain"] == 0
    assert rows.value == mmtool.minimum_maximal_matching(G, capacity=capacity).value


def test_progress_and_the_forms_of_the_rows():
    seen = []
    rows = mmtool.what_if(
        "matching", [("<a>", 1), (1, 2)], "raise", progress=lambda *news: seen.append(news)
    )
    assert seen[-1][1] == "3 of 3 changes proven"
    assert rows.to_frame()["vertex"].tolist() == [1, "<a>", 2]
    assert rows.to_dict()["changes"][0]["vertex"] == "1"
    assert "&lt;a&gt;" in rows._repr_html_()


@pytest.mark.parametrize(
    "problem, options, words",
    [
        ("ds", {}, "not for dominating-set"),
        ("matching", {"change": "drop"}, "unknown change"),
        ("matching", {"change": "add"}, "add="),
        ("matching", {"change": "take", "add": ["ac"]}, "either"),
        ("matching", {"add": ["ba"]}, "is an edge already"),
        ("matching", {"add": ["az"]}, "'z', which is unknown"),
        ("matching", {"add": ["ac"], "weight": True}, "has no weight"),
        ("matching", {"add": [1]}, "a candidate is"),
        ("flow", {"change": "take", "source": "a", "sink": "c"}, "without cycles"),
    ],
)
def test_refusals(problem, options, words):
    with pytest.raises(mmtool.InputError, match=words):
        mmtool.what_if(problem, [("a", "b", 1), ("b", "c", 1), ("b", "a", 1)], **options)
