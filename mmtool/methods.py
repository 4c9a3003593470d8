"""The names that `--method` and `--solver` accept. Free of heavy imports, for `--help`."""

SOLVERS = ("highs", "cbc", "scip", "gurobi", "cplex", "xpress", "copt", "glpk")

CLASSIC_METHODS = {
    "complementarity": "the big-M model of Lu, Mizuno and Shi (2018)",
    "cutting-plane": "Algorithm I of Shi and Yamamoto (1997)",
    "outer-approximation": "their Algorithm II",
    "dca": "the local d.c. algorithm of Hue and Vu; optimal only if a bound proves it",
    "simplicial": "their branch and bound on simplices",
    "level-descent": "the descent by flow level of Chen, Shiromura and Shi (2009)",
}

MATCHING_METHODS = {
    "auto": "shrink the graph, then run the engines that suit each component together",
    "branch": "bitset branch and bound over independent sets, for small or dense graphs",
    "dp": "dynamic programming on trees and paths, for lattices and sparse graphs",
    "cutting": "branch and cut on the covered vertices, for sparse graphs of any width",
    "cover": "an older name for cutting",
    "local": "local search and quick bounds; optimal only if a bound proves it",
    "mip": "the baseline integer model on HiGHS",
    "flow": "reduce to minimum maximal flow and solve that",
    **CLASSIC_METHODS,
}

FLOW_METHODS = {
    "auto": "shrink the network, then run the engines that suit each part together",
    "learning": "clause learning over cuts, in integers",
    "cutting": "branch and cut on the hull of each node, for networks of a few layers",
    "cut": "the cut model on HiGHS",
    "descent": "descent with perturbation and quick bounds; optimal only if a bound proves it",
    "branch": "an older name for learning",
    **CLASSIC_METHODS,
}

UFLOW_METHODS = {
    "auto": "as a flow problem if no cycle is in the way, and otherwise over paths",
    "paths": "branch and bound over the list of all paths, if there are few enough",
}

VERTEX_METHODS = {
    "auto": "shrink the graph, then run the engines that suit each part together",
    "branch": "bitset branch and bound, for small or dense graphs",
    "cutting": "branch and cut, for sparse graphs",
    "local": "local search and a quick bound; optimal only if that proves it",
    "mip": "the integer model, with rows for cliques",
}

MAXIMUM_METHODS = {"auto": "augmenting paths with blossoms (Edmonds 1965)"}

ANY_METHODS = {**VERTEX_METHODS, **MATCHING_METHODS, **FLOW_METHODS, **UFLOW_METHODS}
