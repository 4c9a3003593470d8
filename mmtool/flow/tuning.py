"""The numbers that steer the flow engines. None of them can make an answer wrong.

Work is in nominal seconds. Unless it says otherwise, a number was set on the acyclic and layered
networks of `benchmarks.flow`.
"""

# Compiling

# After interpreting routines on this many arcs in all, loading numba is the cheaper way on.
INTERPRETED_ARCS = 8000
# With this many variables, the first restart of the clause search is interpreted, and comes first.
INTERPRETED_VARIABLES = 150

# Shrinking and quick bounds

# The rounds in which the limits on what arcs can carry spread through the network.
LIMIT_ROUNDS = 12
# The largest table for which the split of the terminals' arcs is solved exactly.
MAX_TABLE = 100_000

# The steps along cycles, in all and for each arc, after which dynamic trees complete a flow. They
# take about as long for an arc as 100 steps do, so a walk that ends this soon is far quicker.
WALKED_STEPS, WALKED_STEPS_PER_ARC = 10**6, 10

# The seconds for each arc that are kept back from the search, to complete and verify its answer.
FINISHING_SECONDS_PER_ARC = 1e-6

# Sharing the time

# With return flow the descent first runs alone, for some work and more for each arc (Table 4).
FIRST_DESCENT, FIRST_DESCENT_PER_ARC = 0.01, 3e-6
# Then it gets this share beside the search at the top, and each climber's 1.
DESCENT_SHARE, CLOSING_SHARE = 0.3, 2.0
# The work, or share of the time limit, before the ladder and otherwise the descent join in.
OPENING, OPENING_SHARE = 1.2, 0.3
# More climbers would mostly repeat each other's work, and each holds up to about 60 MB.
MAX_CLIMBERS = 8
# This many rungs above the bound, a search can only hope for solutions, and is slowed down.
OUT_OF_REACH, FAR_SLOWDOWN = 6.0, 8
# A search that only repeats another's waits almost always.
SPARE_SLOWDOWN = 100

# The descent

# A unit of value costs slightly more than a unit of slack. Among equal flows the descent so prefers
# one that shows, as slack, where the cut is at fault.
VALUE_COST, SLACK_COST = 16, 15
# The cost of a step of the network simplex method, and the steps in a slice.
SECONDS_PER_PIVOT_STEP, PIVOT_STEPS = 3e-9, 10**7
# The work that it gets before it has to show a success, and some more for each arc.
DESCENT_WARM_UP, DESCENT_WARM_UP_PER_ARC = 0.05, 2e-5
# How often a perturbation starts at a faulty arc, how often it then relieves a node, and the mean
# sizes of the clusters that it moves otherwise. Dense networks want small ones, meshes large ones.
FAULT_SHARE, RELIEF_SHARE = 0.7, 0.5
CLUSTER_SIZES = (1.3, 1.3, 5, 15)
# A worse cut is accepted if it is worse by about this share of the median capacity.
TEMPERATURE = 0.15
# How often the descent moves on to another cut that is just as good.
SIDESTEP_SHARE = 0.1

# The clause search

# How fast a node's activity fades, and the conflicts between restarts. Neither matters much.
ACTIVITY_DECAY, RESTART_CONFLICTS = 0.93, 100
# The knapsacks that survive a tidying. More of them spare conflicts, and make each one dearer.
KNAPSACKS = 1000
# The learnt clauses before the first tidying, and how many more are allowed after each.
FIRST_CLAUSES, MORE_CLAUSES = 4000, 600
# The conflicts for which a clause counts as just used.
CLAUSE_GRACE = 500
# The numbers that the stores can hold beyond the network's own. They bound the memory.
CLAUSE_ROOM, KNAPSACK_ROOM, JOURNAL_ROOM = 2**22, 2**19, 2**17
# The cost of a step, and the steps in a slice, after which the searches exchange their clauses.
SECONDS_PER_SEARCH_STEP, SEARCH_STEPS = 8e-9, 400_000
# The slices whose clauses are kept for a search that joins late.
LETTERS = 500

# Neighbourhoods, set on meshes and the larger layered networks

# The nodes of the first ball, its slices, and how the size changes if they suffice or not.
FIRST_BALL, BALL_SLICES, BALL_GROWTH, BALL_SHRINKAGE = 40, 10, 1.05, 0.9
# When they start, their share, and their work before they have to show a success.
BALL_START, BALL_SHARE, BALL_WARM_UP = 1.0, 0.5, 0.3

# The ladder of targets

# The gap is first divided into this many rungs. Work below the second number counts as none.
FIRST_RUNGS, TRIVIAL_WORK = 16, 0.004
# The work of a rung over that of the last. More wastes less in all, and more at a time limit.
RUNG_RATIO = 3.0
# A rung is lowered once it has taken this many times the work that was expected.
OVERDUE = 4
# From this many rungs below the top, the ladder goes straight there.
LAST_LEAP = 2.0
# A rung is chosen so that it is expected to take at most this share of the time left.
DEADLINE_SHARE = 0.7

# U-flows with cycles, set on the road networks and the general ones of `benchmarks.flow`

# The most paths that are listed, and the most steps that finding and copying them may take.
MAX_PATHS, MAX_LISTING_STEPS = 50_000, 4_000_000
# The work on the listed paths before clause learning joins in, and has numba loaded.
PATHS_ALONE = 0.3
# What a unit of slack on the cut costs there, and the longest that one linear program may take.
SLACK_PENALTY, LP_SECONDS = 20, 60.0
# The work of the greedy refilling, which comes first, and its steps on wandering paths each time.
REFILLING, WANDERING_STEPS = 0.005, 50_000
# The steps of paths that can be found, verified and written in a second, and the least time for it.
PATH_STEPS_PER_SECOND, LEAST_PATH_SECONDS = 500_000, 0.3
# The share of saturating cuts beside the clause searches, and its work before it must succeed.
SATURATION_SHARE, SATURATION_WARM_UP = 2.0, 0.5
# The slices of clause learning in which a random cut must turn up, and the work around each.
SLICES_PER_DRAW, DRAW_SECONDS = 40, 0.002
# Each round reroutes this many paths, each along this many stretches of this mean length, and each
# stretch with this many labels. That takes about so many seconds.
PATHS_PER_ROUND, STRETCHES, STRETCH_LENGTH, LABELS, PRICING_SECONDS = 4, 150, 10.0, 400, 0.008
# The weight of the earlier prices, and the noise on them.
PRICE_MEMORY, PRICE_NOISE = 0.7, 0.1
# The rounds without a new path that end the work on a cut, and the idle paths that are kept.
PRICING_ATTEMPTS, IDLE_PATHS = 10, 50
# It also ends if this many rounds close less than this share of the lag, or gain less than this.
RECENT_ROUNDS, CATCHING_UP, LEAST_GAIN = 25, 0.5, 1e-4
# Over this many paths, amounts are rounded to this denominator, unless the value is whole or least.
EXACT_PATHS, FINEST = 60, 10**6
# Above this many arcs a maximum flow is found first, because listing paths may take too long.
MOST_ARCS_FOR_PATHS_FIRST = 50_000
# The seconds for each arc that setting up the search over paths takes, during which it cannot stop.
PATH_SET_UP_SECONDS_PER_ARC = 4e-6
