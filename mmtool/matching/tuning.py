"""Every tuned number of the matching solver. They decide how soon an answer comes, never which.

A few have a ceiling, above which a word would overflow. The engine concerned asserts it, and
`tests/mmtool/test_constants.py` lists them all.

*Work* is in nominal seconds, computed from step counts at the rates given here. Unless a comment
names other instances, a number was set on those of `python -m benchmarks.matching`.
"""

from typing import NamedTuple


class Work(NamedTuple):
    """An amount of work that grows with a count, such as of edges or steps."""

    fixed: float
    each: float

    def of(self, count: float) -> float:
        """Return the amount for this count."""
        return self.fixed + self.each * count


# --- Before the engines start

# Up to this many edges the interpreter shrinks a graph sooner than numba can load.
INTERPRETED_EDGES = 4000
# The seconds that a process gives it in all, those for an edge, and how much slower it searches.
INTERPRETED_SECONDS, INTERPRETED_EDGE, INTERPRETER_SLOWDOWN = 2.0, 1e-5, 150
# Steps per edge for each costly rule of the kernel in a round, and the most rounds: they keep it
# linear. It also stops once a round changes fewer than one vertex in KERNEL_STALL.
KERNEL_STEPS_PER_EDGE, KERNEL_ROUNDS, KERNEL_STALL = 60, 12, 2000
# A search on behalf of a single vertex gives up after this many steps: large barriers are rare.
SHORT_SEARCH = 300
# More than MANY components of up to TINY vertices are solved as one, to save their set-up.
MANY, TINY = 100, 14
# Small components, and those of moderate size with n * n / DENSE_RATIO edges, get the bitset search
# first: for the first amount of work even by the interpreter, then compiled.
SMALL_VERTICES, SMALL_WORK = 32, (0.003, 0.02)
DENSE_VERTICES, DENSE_RATIO, DENSE_WORK = 160, 25, (0.0003, 0.02)
# Likewise with weights, for small components with up to FEW_EDGES edges and with more.
FEW_EDGES, FEW_EDGES_WORK, MANY_EDGES_WORK = 130, (0.008, 0.004), (0.0001, 0.002)
# The seconds for each edge that are kept back from the search, to put its answer together and
# verify it.
FINISHING_SECONDS_PER_EDGE = 2e-7
# The seconds for each edge that a huge graph's adjacency arrays take, which nothing can cut short.
SORTING_SECONDS_PER_EDGE = 3e-7
# How many near-optimal matchings "mip" rules out one by one when the weights had to be rounded.
MAX_EXCLUSIONS = 30

# --- Sharing the time

# Short slices let a quick engine end the run early; long ones save switching.
FIRST_SLICE, LONGEST_SLICE = 3e-4, 0.02
# When engines first become due, as fixed work and work per edge (per pair of free vertices for the
# bitset search), so that none is set up for a component that a cheaper one solves at once.
BITSET_START, DP_START, WINDOWS_START = Work(2e-4, 1e-8), Work(2e-4, 1e-7), Work(0.05, 3e-6)
CUTTING_START, HELPER_START, GUIDED_START = 6e-4, 0.012, 0.02
# The stacks of the bitset search take 8 bytes per pair of free vertices. The balance search takes
# as many vertices, so this must not exceed its `MOST_VERTICES`.
MAX_BITSET_VERTICES = 5000
# The bitset search is as deep as the exposed set is large, and its bound needs density. It leads
# with at most so many exposed vertices, above this mean degree. With FEW_EXPOSED it leads at any
# degree, for BITSET_OPENING of work on each thread.
BITSET_LEADS, LEADING_BITSET_SHARE, FEW_EXPOSED, BITSET_OPENING = (36, 5), 24.0, 24, 0.025
# Otherwise its share is that of the first such limits that hold. Within the first it wins about as
# often as branch and cut, on random graphs of 110 to 220 vertices.
BITSET_SHARES = ((64, 7.5, 36.0), (45, 4, 4.0), (100, 7, 4.0), (45, -1, 0.5))
LEAST_BITSET_SHARE = 0.1
# A decomposition is narrow if 2 ** width, summed over its bags, is below NARROW, or below
# 2 ** (FLAT * sqrt(n)), as for lattices and road maps. The dynamic program then usually wins.
NARROW, FLAT, NARROW_SHARE = 2**17, 1.5, 4.0
# A path needs no joins and can price every square, so it may be wider than a tree. Outside this
# range of path size over tree size, the worse of the two is slowed down.
PATH_TO_TREE, WORSE_ORDER_SLOWDOWN = (0.5, 4), 6
# The quota search's complete passes soon overflow where they are of no use, so they get much time:
# REFUTE_SHARE times that of the dynamic program.
REFUTE_SHARE, SEEK_SHARE, SEEK_START = 4.0, 4.0, Work(0.03, 2e-5)
# Each thread of branch and cut has the first share if a decomposition is narrow or the bitset
# search leads. Otherwise its share grows from the second to the third, by one for each
# CUTTING_RAMP of its work: what the other engines do not solve soon, they rarely solve.
CUTTING_SHARES, CUTTING_RAMP = (1.5, 4.0, 24.0), 0.01
# Its first work always has the third share, because the first few cuts often close the gap.
CUTTING_OPENING = 0.003
# The balance search runs above this mean degree. Set on random bipartite graphs of 100 to 600
# vertices. With fewer exposed vertices than this range the bitset search wins, and with more,
# branch and cut, if the gap is at most BALANCE_GAP.
BALANCE_DEGREE, BALANCE_EXPOSED, BALANCE_GAP = 4, (30, 90), 5
# There each of its threads has the first share, and the second if after its opening the bound is
# another engine's. Otherwise it has BALANCE_PER_GAP for each edge of the gap, up to the third.
BALANCE_SHARES, BALANCE_PER_GAP = (1.0, 6.0, 200.0), 20.0
BALANCE_START, BALANCE_OPENING = 0.002, 0.01
# The guided search keeps its share without a success: a large tree cannot close until it has one.
# On a smaller component, plain local search does as well.
GUIDED_SHARE, MIN_GUIDED_VERTICES = 6.0, 400
# More threads on one tree would wait for the interpreter.
MAX_CUTTING_THREADS = 6
# On a larger component each further copy of the LP would take over 100 MB.
HUGE_EDGES = 200_000
# On a smaller component windows do nothing that the dynamic program does not.
MIN_WINDOW_VERTICES = 400

# --- The bitset search

BITSET_CALL, BITSET_STEP = 2e-5, 3.5e-9
MAX_BITSET_PARTS = 8
# Testing whether the vertices ruled out so far can be matched pays only on sparse graphs. Each
# depth earns a test per TEST_PRICE subproblems, and TEST_REWARD more whenever one prunes.
TEST_PRICE, TEST_REWARD = 64, 8
# With weights, how many subproblems are remembered: in a long search, and in a brief one.
REMEMBERED, REMEMBERED_BRIEFLY = 2**18, 2**15

# --- The balance search: set on pollination-carlinville and random bipartite graphs

# The rounds of scaling at a subproblem, and how far a weight can grow from its start.
BALANCE_ROUNDS, BALANCE_HEADROOM = 3, 128
# The steps of each search for a level, and the first of them as a share of the level.
LEVEL_HALVINGS, LEVEL_STRIDE = 6, 0.16
# The work of a batch of subproblems by the edges, and as how many edges a vertex counts.
BALANCE_BATCH, BALANCE_VERTEX = Work(1e-6, 7e-9), 12
# The stacks have room for so many weights. The cost to refute rises in longer strides until the
# work grows by this factor.
BALANCE_ROOM, BALANCE_GROWTH = 2**24, 2.5

# --- Local search

SWAP_STEP, SWAP_SET_UP, PASS_PER_EDGE = 3e-9, 2e-4, 1e-7
# The work that it gets before it has to show a success: by the vertices, and in passes.
SWAP_WARM_UP, WARM_UP_PASSES = Work(1e-3, 1e-5), 10
# How many matching edges compete to be dropped, how many edges a path search scans, and the share
# of steps that use a path. With few of those the search is several per cent worse.
SAMPLES, PATH_STEPS, PATH_PERCENT = 100, 100, 97
# Annealing starts at this share of the mean weight in the matching. Its first run takes so many
# stages of so many steps per edge, and each further run is longer by a factor.
HEAT, COOLING_STAGES, FIRST_STAGE_STEPS, ANNEALING_GROWTH = 0.5, 12, 20, 1.5
ANNEALING_STEP, ANNEALING_WARM_UP = 4e-9, 30
# Windows grow while they are solved within their work (fixed, and per vertex), and else shrink.
FIRST_WINDOW, SMALLEST_WINDOW, WINDOW_GROWTH, WINDOW_SHRINKAGE = 150, 12, 1.05, 0.9
WINDOW_WORK, WINDOW_SET_UP, WINDOW_WARM_UP = Work(0.004, 6e-5), 1e-3, Work(0.02, 2e-5)
# The guided search takes a y within these of 0 or 1, in turn, for settled. A try gets this work per
# vertex, and this share of all its work so far. Set on chess and moreno_health.
GUIDED_MARGINS, GUIDED_WORK, GUIDED_GROWTH = (0.2, 0.1, 0.05), 1.6e-5, 0.02
# How many of the latest tries are combined with the best. The work of a try's set-up, by the edges,
# and that of a step, which takes longer among many forced vertices.
PARENTS, GUIDED_SET_UP, GUIDED_STEP = 4, Work(1e-3, 4e-7), 6e-9

# --- The dynamic program

# The most states in a table, pass by pass. On a path, the quota search comes before the wide.
BEAMS = (32, 256, 2048, 1 << 14, 1 << 17, 1 << 20)
FIRST_WIDE_BEAM = BEAMS[2]
# The pool takes about 400 bytes per state of the beam, so a pass stays below 1 GB in all. At most
# LARGE_PASSES of more than LARGE_PASS states exist at a time.
TABLE_MEMORY, LARGE_PASS, LARGE_PASSES = 600 << 20, 10**7, 2
# Before each pass, orders and prices may take these shares of the work of the last one.
ORDER_SHARE, PRICE_SHARE, WORK_BEFORE_FIRST_PASS = 0.5, 1.0, 1e-3
# A new order must be this much smaller to be worth a new plan and new prices.
BETTER_ORDER = 0.6
# The work of a call, and that per step or edge.
TREE_ORDER_WORK, PATH_ORDER_WORK = Work(1e-4, 2e-8), Work(5e-5, 6e-8)
PLAN_WORK, PASS_WORK, PASS_SLICE_STEPS = Work(6e-4, 1e-6), Work(3e-4, 2.2e-8), 10**6
# A graph whose triangles take more steps per edge to count has a dense core; min-fill gives it up.
MIN_FILL_STEPS_PER_EDGE = 20
# Keeping a state is always safe, so the search for a better one gives up after MAX_VISITS nodes.
LEAF_SIZE, MAX_VISITS = 12, 32
# A join pairs row i with row j only if (i + 1)(j + 1) is at most this many times the beam. Rows are
# sorted by waste, so that takes in all the best pairs.
PAIRS_PER_STATE = 100
# The LP behind its prices: the steps of the first round, their growth, and the relative gap at
# which it has converged. "local" runs it for at most MAX_PRICE_ROUNDS.
FIRST_PRICE_STEPS, PRICE_GROWTH, PRICE_GAP, MAX_PRICE_ROUNDS = 40, 1.3, 0.02, 22
PRICE_ROUND_CALL, PRICE_REVISION_STEPS = 2e-4, 40

# --- The quota search: set on grids of 19 to 34, and on hexagonal, triangular and king's lattices

# It needs so many triangles and squares per vertex. Where the mean of 2 ** width is below THIN_PATH
# the dynamic program is done sooner.
CUTS_FOR_QUOTAS, THIN_PATH = 0.2, 2**12
# The size of the first tilt, of later ones, and of the push. Twice as much gives poor prices.
FIRST_TILT, LATER_TILT, TILT_PUSH = 0.05, 0.01, 0.1
# A direction this much weaker than the strongest counts as not taken.
SAME_DIRECTION = 0.2
# The rounds of the LP that collects the cuts, those of a tilted LP, and the steps of its first.
CUT_ROUNDS, TILT_ROUNDS, TILT_STEPS = 12, 9, 60
# So many rows are taken together. On the 32x32 grid, 1 or 4 make the largest table twice as large.
FIRST_ROWS = 3
# A beam has room for ROOM_PER_BEAM times its states, between the cuts.
FIRST_QUOTA_BEAM, QUOTA_BEAM_GROWTH, MAX_QUOTA_BEAM, ROOM_PER_BEAM = 2048, 4, 1 << 17, 8
# The states of a complete pass, which take about 80 bytes each. Routes race on this share of the
# quotas, with less room.
QUOTA_ROOM, TRIAL_QUOTA, TRIAL_ROOM = 8 << 20, 0.55, 1 << 20
# A part has about so many states, with room for the second figure. The bits that a stage leaves
# alone are at least FIXED_SHARE of those in use, so that the parts come out about even.
PART_SIZE, PART_ROOM, FIXED_SHARE = 1024, 1 << 20, 0.45
# A part is too big if working out its moves reads more rows than this.
MOST_ROWS_READ = 2 * 10**7
# Twins are so few that looking for them after each step does not pay.
MERGE_EVERY = 4
# Stages get shorter while they end with more than this many beams.
STAGE_GROWTH = 3
# The search for dead ancestors goes back until more than this share of a table is alive.
STILL_ALIVE = 0.8
STAGE_WORK, MOVE_WORK, QUOTA_SLICE_STEPS = Work(5e-5, 2e-8), Work(2e-5, 1.4e-8), 10**6

# --- Branch and cut: set on random cubic, bipartite and sparse graphs, tori and real graphs

# The work of a step of the LP per entry: for one program, and for all lanes.
SINGLE_ENTRY, LANES_ENTRY = 1.2e-9, 2e-9
# Beyond this many columns the lanes take too much memory, and nodes are solved one at a time.
MAX_LANE_COLUMNS = 100_000
# A solve runs a stage at each of these ratios of the dual to the primal step size.
BALANCES = (0.4, 0.1)
# How far these are expected to move, against a y: an x and the multiplier of its edge, and the
# multipliers of a vertex and of a cut.
EDGE_MOVE, VERTEX_MOVE, CUT_MOVE = 1.35, 0.5, 0.8
# Likewise for a cut that spans all columns. Set on complete graphs with weights.
SPANNING_MOVE = 4.0
# See `FirstOrder`. Together they take about 40% off the error of a node's bound.
DAMPING, ANCHOR_SLACK = 40.0, 10
# A value this close to 0 or 1 counts as whole.
WHOLE = 0.02
# The steps of a round at the root grow while its error is above ROOT_ERROR of the recent gain.
FIRST_ROOT_STEPS, ROOT_GROWTH, MAX_ROOT_STEPS, ROOT_ERROR = 120, 1.2, 300, 0.3
# The root ends when STALL_ROUNDS rounds gain less than STALL_GAIN of the weight of an edge, or of
# STALL_GAPS times the gap if that is less. The gap counts as at least STALL_GAP.
STALL_ROUNDS, STALL_GAIN, STALL_GAPS, STALL_GAP = 3, 0.08, 7, 0.3
# The first rounds look only for cliques and squares, which are cheap.
PLAIN_ROUNDS = 2
# New cuts per vertex in a round: at the root, and in the tree. There they get this share of the
# work for each edge of the root's gap, within these limits.
ROOT_CUTS, TREE_CUTS, TREE_CUT_SHARE, TREE_CUT_LIMITS = 0.5, 0.2, 0.025, (0.05, 0.5)
# A round adds at most NEW_ENTRIES times the entries of the model. After the plain rounds it also
# keeps to LATER_ENTRIES, by the entries of the cuts in use: on chess most long cuts stay idle.
NEW_ENTRIES, LATER_ENTRIES = 2, Work(5000, 0.5)
# A cut stays while its mean multiplier per entry is above USED. Each revision forgets some history.
USED, FORGET = 3e-4, 0.5
# The work of changing the program, and that of a node besides its LP, by the entries.
REVISION_WORK, NODE_WORK = Work(6e-4, 8e-8), Work(4e-5, 5e-9)
# From this many edges the LP leaves out the edges between vertices of this degree, and the rows of
# edges with this slack. Set on chess and moreno_health.
MIN_THIN_EDGES, CORE_DEGREE, IDLE_SLACK = 10_000, 6, 0.4
# Holding the core's multipliers can cap the bound, as on web-california, so it ends after so many
# nodes.
CORE_NODES = 1000
# Fewer steps at a node give more nodes; from 120 to 240 the product hardly changes.
NODE_STEPS = 160
# So many vertices are tried out when the best one has no history. They fill the lanes.
PROBES = 8
# A vertex's history counts for this much each time it grows: gains depend on the subtree.
RECALL = 0.7
# Floors under how far a decision moved its column and what it gained, to keep ratios sane.
LEAST_MOVE, LEAST_GAIN = 0.05, 1e-3
# The bytes of open nodes that keep their LP solutions, shared among up to MEMORY_SHARERS
# components, and the number of open nodes from which the search goes depth first.
NODE_MEMORY, MEMORY_SHARERS, MAX_NODES = 160 << 20, 8, 200_000
# A thread without nodes sleeps for the first figure, and lets others work for the second.
IDLE_SLEEP, IDLE_WORK = 3e-4, 0.004
# While the root lasts it lets them work ever longer.
IDLE_GROWTH, MAX_IDLE_FACTOR = 1.05, 50
# Rounding gives up on matching a vertex after this many steps.
COMPLETION_SEARCH = 2000

# --- Its separators

MIN_VIOLATION, MIN_PLAIN_VIOLATION = 0.04, 0.01
# Steps in a round: per edge for cliques and squares, per entry for each of the others, and at most.
PLAIN_STEPS_PER_EDGE, SEPARATOR_STEPS_PER_ENTRY, MAX_SEPARATOR_STEPS = 150, 50, 10**7
SEPARATOR_CALL, SEPARATOR_ENTRY, SEPARATOR_STEP = 3e-4, 3e-8, 5e-9
# A separator rests if it is of less than this share of the other's use.
IDLE_SHARE = 0.8
# Room for the sums that a separator proposes: per cut that is wanted, and terms in all.
SUMS_PER_CUT, SUM_ROOM = 50, 10**6
# Cliques of at least this size are halved directly, for up to this share of the program's entries.
LARGE_CLIQUE, CLIQUE_ENTRIES = 8, 0.25
# Each call draws one value from each tuple, because no single setting finds all the cuts.
CYCLE_LENGTHS = (7, 10)
# Elimination takes so many rows around a seed, of at most this slack, and cancels the variables
# that are this far from a bound.
PARITY_REACH = (100, 250, 400)
PARITY_SLACK, PARITY_FAR = (0.1, 0.2, 0.3, 0.4), (0.05, 0.1, 0.15, 0.2)
# How often it visits a row, what each row costs a sum's violation, and the most terms in a sum.
PARITY_OVERLAP, PARITY_ROW_COST, LONGEST_SUM = 20, 0.002, 150

# --- Its symmetries

# They are looked for after this much work in the tree, for at most the second amount, and until
# so many attempts in a row fail.
SYMMETRY_AFTER, SYMMETRY_WORK, SYMMETRY_FAILURES = 0.05, 0.1, 25
# The work of a round of refinement, and that of checking a result, in such rounds.
REFINEMENT_CALL, REFINEMENT_ENTRY, CHECK_ROUNDS = 3e-5, 2e-8, 10
# Each automorphism that is kept costs a few steps at each node, and 4 bytes per vertex.
MAX_IMAGES, MAX_IMAGE_ENTRIES = 5000, 4 * 10**6

# Proofs. The rows of the kernel's journal for each vertex; beyond 3 they serve the overload rule.
JOURNAL_ROWS = 12
# The search that logs: its slices, the derivations of cliques that it keeps, and its share where a
# better solution exposes few vertices, the mean degree is above CROWDED, and there are odd cycles.
LINES_PER_SLICE, LINE_WORK, BARRIER_WORK = 100, Work(1e-5, 1e-7), Work(1e-4, 1e-6)
KEPT_CLIQUES = 1 << 16
CROWDED, ENUMERATION_SHARE, SMALL_PROOF_WORK = 7, 100.0, 0.03
# The work, over its share, that the balance search gets beside it.
BALANCE_BESIDE_PROOF = 0.004
