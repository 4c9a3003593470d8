"""What somebody needs who writes a rule: checks with a solver, errors of their own, and origins."""

from dataclasses import replace

import networkx as nx
import pytest

import mmtool
import reductions
from reductions import RULES, Construction, check, checking, small_graphs
from reductions.defining import Indexed


def gadget(offset=0, lift=None):
    @reductions.rule("vertex-cover", "dominating-set", size=None)
    def triangles(graph):
        edges = graph.pairs()
        target = edges + [(end, edge) for edge in edges for end in edge]
        return Construction(target, lift, None, offset)

    return triangles


def test_a_rule_is_checked_by_its_optimum_alone():
    report = check(gadget(), small_graphs(5), solver=mmtool.solve)
    assert report.reason == "the optimum holds on 53 instances; there is no lift or push to check"
    assert not check(gadget(offset=1), small_graphs(3), solver=mmtool.solve)
    with pytest.raises(reductions.InputError, match="no map"):
        gadget()([(1, 2)]).lift([1])


def test_a_solver_checks_the_maps_of_a_large_target():
    seen = []
    report = check(
        RULES["cover-to-bipartite"], small_graphs(5), solver=mmtool.solve, progress=seen.append
    )
    assert (report.passed, report.checked, seen[0][:16]) == (True, 53, "instance 1 of 53")
    assert (
        "lift fails"
        in check(gadget(lift=lambda S: []), small_graphs(3), solver=mmtool.solve).reason
    )


def test_an_unproven_optimum_is_not_trusted():
    def hasty(problem, instance):
        return replace(mmtool.solve(problem, instance), status="feasible")

    with pytest.raises(reductions.InputError, match="did not prove"):
        check(gadget(), [nx.path_graph(3)], solver=hasty)


def test_a_bug_in_the_rule_is_raised_with_its_instance():
    with pytest.raises(IndexError) as error:
        check(gadget(lift=lambda chosen: [chosen[0]]), small_graphs(3))
    assert error.value.instance.node_count == 0
    assert "in the lift of []" in error.value.__notes__


def test_a_slow_enumeration_says_so(monkeypatch):
    monkeypatch.setattr(checking, "PATIENCE_SECONDS", -1)
    with pytest.warns(UserWarning, match="still trying every solution"):
        check(gadget(), [nx.path_graph(2)])


def test_a_maximised_problem():
    def complement(push):
        @reductions.rule("independent-set", "vertex-cover", size=None)
        def made(graph):
            def others(chosen):
                return set(graph.labels) - set(chosen)

            everything = None if push else lambda chosen: graph.labels
            return Construction(graph, others, everything or others, graph.node_count, -1)

        return made

    assert check(complement(push=True), small_graphs(4))
    assert "push makes a solution worse" in check(complement(push=False), small_graphs(4)).reason


def test_via_refuses_a_rule_off_the_way():
    with pytest.raises(
        reductions.InputError, match="no reduction leads from matching to vertex-cover"
    ):
        reductions.route("matching", "flow", via="cover-to-bipartite")
    chain = reductions.route("vc", "flow", via="cover-to-bipartite")
    assert chain.name == "cover-to-bipartite, then bipartite-to-flow"


def meanings(reduced):
    return {origin.name: origin.meaning for origin in reduced.origins()}


def test_origins_pass_through_a_chain():
    found = meanings(reductions.reduce(["ab", "bc", "ca"], "flow"))
    assert [found[name] for name in "126"] == ["source", "vertex a", "middle of edge a -- b"]
    assert (found["1", "2"], found["2", "5"]) == ("part of vertex a", "part of edge a -- b")
    assert meanings(reductions.reduce(["ab", "bc"], "ids"))["1", "2"] == "part of vertex b"


@pytest.mark.parametrize("name", [name for name in RULES if not name.startswith("sat")])
def test_a_pushed_solution_lies_on_its_own_origins(name):
    """Every part has an origin, and where chosen edges map one to one, it is the right one."""
    rule, graph = RULES[name], reductions.as_graph(["ab", "cb", "cd", "ed"])
    is_network = "flow" in rule.source.name
    reduced = rule(reductions.reduce(graph, "flow").target if is_network else graph.pairs())
    found = reduced.origins()
    assert any(origin.source_kind in ("edge", "arc") for origin in found)
    if name in ("bipartite-to-matrix", "line-graph", "matching-to-domination"):
        pushed = reduced.push(["ab", "cd"])
        sources = [o.source for o in found if o.name in pushed and o.source_kind == "edge"]
        assert sources == [("a", "b"), ("c", "d")]


def test_the_origins_of_a_users_rule():
    found = meanings(gadget()(["ab"]))
    assert (found["a"], found["a", "b"]) == ("vertex a", "edge a -- b")

    @reductions.rule("matching", "matching", size=None)
    def renamed(graph):
        return Construction([(1, 2), (2, 3)], None, None, origins={1: "b", 2: ("b", "a")})

    assert list(meanings(renamed(["ab"])).values())[:3] == ["vertex b", "edge a -- b", "new"]


def test_an_lp_file_keeps_labels_inside_its_comments(tmp_path):
    mmtool.write(reductions.reduce([("a\nEnd", "b" * 999)], "lp").target, tmp_path / "m.lp")
    lines = (tmp_path / "m.lp").read_text().splitlines()
    assert [line[:10] for line in lines[:4]] == [
        "\\ x1: edge",
        "\\ y1: vert",
        "\\ y2: vert",
        "Minimize",
    ]
    assert max(map(len, lines)) <= 255


@pytest.mark.parametrize("form", [reductions.Construction, Indexed])
def test_a_target_that_is_not_of_its_kind_refutes_the_rule(form):
    @reductions.rule("matching", "bipartite-matching", size=None)
    def identity(graph):
        return form(graph, lambda edges: edges, lambda edges: edges)

    report = reductions.check(identity, reductions.small_graphs(4))
    assert not report and report.skipped == 0
    assert "built no instance of bipartite-matching" in report.reason
    assert report.counterexample.pairs() == [(0, 1), (0, 2), (1, 2)]


def test_the_reason_says_how_often_the_rule_declined():
    @reductions.rule("matching", "matching", size=None)
    def few_edges(graph):
        if graph.edge_count > 1:
            raise reductions.NotApplicableError("too many edges")
        return reductions.Construction(graph, list, list)

    report = reductions.check(few_edges, reductions.small_graphs(3))
    assert report and report.reason.endswith("the rule declined 2 of the 8 instances")
    assert "declined 1" in reductions.check(few_edges, [["ab", "bc"]]).reason


def test_a_solver_that_refuses_the_target_is_not_the_rule_declining():
    def refusing(problem, instance):
        raise reductions.NotApplicableError("not this one")

    rule = reductions.RULES["subdivision"]
    with pytest.raises(reductions.InputError, match="does not take the target"):
        reductions.check(rule, [["ab"]], solver=refusing)


def test_reduce_and_route_take_problems_as_objects():
    def check(graph, size):
        return reductions.Verdict(size == graph.node_count, "the order", value=size)

    order = reductions.Problem("order", check, lambda g: [g.node_count], adapt=reductions.as_graph)

    @reductions.rule(order, "matching", size=None)
    def an_edge_for_each_vertex(graph):
        return reductions.Construction([((v, 0), (v, 1)) for v in graph.labels], len, None)

    flow = reductions.RULES["bipartite-to-flow"].target
    for problem in (order, None):
        reduced = reductions.reduce(["ab"], flow, problem=problem, via=an_edge_for_each_vertex)
        assert reduced.lift(mmtool.solve(flow, reduced.target)) == 2
    assert reductions.route(an_edge_for_each_vertex.target, flow).target.name == "flow"
    with pytest.raises(reductions.InputError, match="via="):
        reductions.reduce(["ab"], "flow", problem=order)
    with pytest.raises(reductions.InputError, match="your own problem"):
        mmtool.solve(order, ["ab"])
