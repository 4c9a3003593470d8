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
