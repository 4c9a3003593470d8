"""Formulas, and rules with a threshold. A SAT solver is the oracle."""

import itertools
import random

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

import mmtool
import reductions
from reductions import RULES, BrokenRuleError, Cnf, Construction, InputError, check, small_formulas
from reductions.chain import steps_between
from reductions.names import SOLVABLE

TARGETS = [name for name in SOLVABLE if steps_between("sat", name)]


def is_satisfiable(clauses):
    with Solver(bootstrap_with=[list(clause) for clause in clauses]) as solver:
        return solver.solve()


def gadgets(slack=0, lift=None, push=None, problem="dominating-set"):
    """Return the rule to domination in a user's words, with a fault if one is asked for."""

    @reductions.rule("sat", problem, size=None)
    def own(formula):
        variables = range(1, formula.variable_count + 1)
        edges = [e for v in variables for e in itertools.combinations([v, -v, f"s{v}"], 2)]
        edges += [(f"c{j}", x) for j, clause in enumerate(formula, 1) for x in clause or [f"t{j}"]]
        literals = lift or (lambda chosen: [v for v in chosen if v in variables])
        return Construction(edges, literals, push or list, threshold=len(variables) + slack)

    return own


def test_the_solutions_of_a_formula_are_its_models():
    for formula in [*small_formulas(2, 3), Cnf(2, [[1, -1]])]:
        rows = itertools.product([-1, 1], [-2, 2])
        models = [list(row) for row in rows if all(set(row) & set(clause) for clause in formula)]
        assert list(reductions.solutions("sat", formula)) == models


def test_a_formula_comes_in_several_forms():
    assert reductions.verify("sat", CNF(from_clauses=[[1, 2], [-1]]), [2])
    assert reductions.verify("sat", [[1], [-1, 2]], [1]).witness["clause"] == [-1, 2]
    for bad in ("12", [1, 2], [[1, 0]], [["a"]], 7):
        with pytest.raises(InputError, match="list of clauses"):
            reductions.reduce(bad, "vc", problem="sat")
    with pytest.raises(InputError, match="needs 3 variables"):
        Cnf(2, [[3]])


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("count", [6, pytest.param(60, marks=pytest.mark.exhaustive)])
@pytest.mark.sampled
def test_the_threshold_of_each_route_decides_random_formulas(target, count):
    rng, answers = random.Random(count), set()
    for number in range(count):
        lengths = rng.choices([1, 2, 2, 3], k=3 + 5 * (number % 2))
        clauses = [[rng.choice([v, -v]) for v in rng.sample([1, 2, 3], k)] for k in lengths]
        reduced = reductions.reduce(Cnf(3, clauses), target)
        best = mmtool.solve(target, reduced.target, threads=1)
        answers.add(answer := reduced.meets_threshold(best.value))
        assert answer == is_satisfiable(clauses)
        if answer:
            assert all(set(reduced.lift(best)) & set(clause) for clause in clauses)
            continue
        with pytest.raises(reductions.InvalidSolutionError, match="the threshold") as refusal:
            reduced.lift(best)
        assert refusal.value.witness["threshold"] == reduced.threshold
    assert answers == {False, True}


@pytest.mark.parametrize("target", ["lp", "wcnf", "qubo"])
def test_the_threshold_reaches_the_exports(target):
    assert check(
        reductions.route("sat", target), [[[1]], Cnf(0, [[]]), Cnf(1, [])][target != "lp" :]
    )


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", [name for name in RULES if name.startswith("sat")])
def test_the_rules_hold_on_all_small_formulas(name):
    report = check(RULES[name], solver=mmtool.solve)
    assert report and report.reason.endswith("the answer is yes for 3110 and no for 623")


@pytest.mark.parametrize("solver", [None, mmtool.solve])
@pytest.mark.parametrize(
    ("rule", "smallest", "reason"),
    [
        (gadgets(slack=1), [()], "no solution, but the target's optimum is 3, which meets"),
        (gadgets(slack=-1), [], "has a solution, but the target's optimum is 2, which misses"),
        (gadgets(lift=lambda chosen: []), [(1,)], "lift fails: clause 1 is false"),
        (gadgets(lift=lambda chosen: [9]), [], "made no solution of sat"),
        (gadgets(push=lambda model: [*model, "s1"]), [], "push gives a solution of value 3"),
        (gadgets(push=lambda model: [1, 2]), [(-1,)], "push fails"),
    ],
)
def test_each_fault_has_its_smallest_counterexample(rule, smallest, reason, solver):
    report = check(rule, reversed(list(small_formulas(2, 2))), solver=solver)
    assert not report and reason in report.reason
    assert list(map(len, report.counterexample)) == list(map(len, smallest))
    assert list(check(rule, small_formulas(2, 2), solver=solver).counterexample) == smallest


def test_the_report_says_if_only_one_direction_was_tested():
    assert "yes for 35 and no for 11" in check(gadgets(), small_formulas(2, 2)).reason
    assert "one direction is untested" in check(gadgets(), small_formulas(2, 1, [2])).reason


def test_a_rule_between_formulas_chains_with_a_threshold():
    @reductions.rule("sat", "sat", size=None)
    def negated(formula):
        def flip(literals):
            return [-literal for literal in literals]

        return Construction(Cnf(formula.variable_count, map(flip, formula)), flip, flip)

    assert check(negated, small_formulas(2, 2), solver=mmtool.solve)
    reduced = reductions.reduce([[1], [-2]], "flow", via=negated)
    assert reduced.lift(mmtool.solve("flow", reduced.target)) == [1, -2]
    with pytest.raises(InputError, match="meets_threshold"):
        reduced.value(3)


@pytest.mark.parametrize(
    ("source", "target", "numbers", "cause"),
    [
        ("sat", "vc", {}, "needs a threshold"),
        ("sat", "vc", {"threshold": "k"}, "is no number"),
        ("sat", "vc", {"threshold": 1, "offset": 1}, "no offset"),
        ("vc", "vc", {"threshold": 1}, "leads from a question"),
    ],
)
def test_a_misplaced_threshold_breaks_the_rule(source, target, numbers, cause):
    rule = reductions.rule(source, target, size=None, name="own")(
        lambda given: Construction([(1, 2)], None, None, **numbers)
    )
    with pytest.raises(BrokenRuleError, match=cause):
        rule([(1, 2)])


def test_origins_name_variables_and_clauses():
    meanings = [origin.meaning for origin in RULES["sat-to-cover"]([[1, -2]]).origins()]
    assert meanings[3:6] == [
        *("negative literal of variable 2", "literal 1 of clause c1", "literal -2 of clause c1")
    ]
    own = {origin.name: origin.meaning for origin in gadgets()([[1], [1]]).origins()}
    assert (own[1], own["c2"], own["s1"]) == ("variable 1", "clause c2", "new")


def test_a_function_that_cannot_be_called_is_named_with_its_line():
    with pytest.raises(reductions.BrokenRuleError, match=r"the rule two \(line \d+\) must be"):
        reductions.rule("sat", "ds", size=None, name="two")(lambda formula, more: None)

    @reductions.rule("sat", "ds", size=None)
    def wrong(formula):
        return reductions.Construction([(1, 2)], lambda: [], list, threshold=1)

    with pytest.raises(reductions.BrokenRuleError, match="the lift of wrong"):
        wrong([[1]])
