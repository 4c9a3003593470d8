"""The tuned numbers of the vertex problems, set on `benchmarks.vertex_sets`."""

# The search keeps each neighbourhood in one integer, which suits up to this many vertices.
SEARCH_VERTICES = 1000
# The vertices that it may look at before the integer model takes over: about the cost of setting
# up and solving an easy model.
LEAST_STEPS = 30_000
# The model's bound weakens as the degree grows, and the search's does not. So the steps grow by
# this factor with each further neighbour that the average vertex has.
GROWTH = 2.0
MOST_STEPS = 100_000_000
# Under a time limit, so many steps for each second leave the model most of the time for a bound.
STEPS_PER_SECOND = 1_000_000

# Up to this many edges the interpreter finds a first set sooner than numba can load. The integer
# model then gives a bound soon enough, so the linear relaxation is not solved before it.
INTERPRETED_EDGES = 5000
# The steps of the linear relaxation between two looks at its bound, and the ratio of its steps.
STEPS_PER_ROUND, BALANCE = 10, 0.35
# The rounds that a large graph gets even if the time is up. They bring most of the bound.
FIRST_ROUNDS = 2
# The swaps and the relaxation each end after so many rounds in a row that gain less than this share
# of the gap.
IDLE_ROUNDS, LEAST_GAIN = 3, 0.001
# The search keeps a bit for each pair of vertices, which is 300 MB for this many.
MOST_BRANCH_VERTICES = 50_000
