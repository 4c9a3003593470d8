"""The tuned numbers of counting, set on grids, tori and knight graphs."""

# The bytes of all tables together. The interpreter and numba need the rest of 4 GB.
MEMORY = 3_300_000_000
# A step of at most this many bytes is taken even if that is used up.
LEAST_MEMORY = 1_000_000
# The bytes that listing may keep for its way back. It needs about twice as much in passing.
LISTING_MEMORY = 1_000_000_000
# States are moved in blocks that stay in the cache.
BLOCK = 1 << 15
# The interpreter adds this many words before numba would have loaded.
INTERPRETED_WORDS = 100_000
# The beam grows fourfold while the tables would take longer than the next search for an order.
# Trying one vertex costs about as much as this many states.
STATES_PER_TRIAL = 400
WIDEST_BEAM = 1024
# If a beam this wide leaves so many states, a wider one will not bring the tables within reach.
HOPELESS_BEAM, HOPELESS_STATES = 16, 10**11
# The search matches a vertex at once if it has at most this many partners left.
FEW_PARTNERS = 2
# The interpreter finds the components of this many edges before numba would have loaded.
INTERPRETED_EDGES = 100_000
# About what a component takes with its order and its steps, and the most that it may take.
BYTES_PER_VERTEX, BYTES_PER_EDGE, COMPONENT_MEMORY = 700, 300, 2_000_000_000
# The bytes of a beam search for an order, and of the search that takes the place of the tables.
ORDERING_MEMORY, SEARCH_MEMORY = 1_000_000_000, 2_000_000_000
