"""How much work "auto" spends, and where it changes course. The unit is that of `costs`.

These are counts and never the clock, so that a machine's speed decides nothing. A time limit
replaces the quotas with the time that remains.
"""

# For one number of leaders. Together they keep a small problem to an interactive wait.
SEARCH = 1.0  # finds the best known leaders on nearly every small problem
PROOF = 2.6  # proves two in three small problems optimal
HEAT = 1.2  # on extra modes for the heat bound, where they are cheap
SWAP = 20.0  # Swaps pay most, so they get most. Only huge networks use this up.
EASY = SEARCH / 4  # Trying every set for this little is quicker than searching first.

# For the criteria that are a maximum, which are harder both to lower and to bound.
PEAK_SEARCH = 2.0  # on iterated search for the worst node, or with a spare
WORKING_SET = 3.0  # on the resistances among a large network's sample, for the worst node
COVER, COVER_SOLVES = 6.0, 600  # the most on the cover bound: that, or the work of these solves
SLOW_MODEL = 10.0  # Where greedy for convergence costs more on a chain, J's leaders are the start.
SMALL_POCKETS = 6_000  # nodes; on more, pockets can be too large, and the heat bound may do better
FEW_NODES = 100  # If at most this many nodes count, cuts for each of them bound J best.
FEW_NODES_GAP = 0.01  # A smaller gap is not worth those cuts.

# For a whole request.
SWEEP = 180.0  # on swaps, search and proof, over all the counts
TARGET = 20.0  # on settling the amount that a target needs
TRIAL_PROOF, TARGET_PROOF = 0.4, 0.1  # of the usual proof, for an amount tried and for the answer
COST_TARGETS = 2  # times as much where prices differ, since there are more amounts to try
COMPONENTS = 15.0  # on one amount for a network in components, beyond solving each one once
LONGEST = 300.0  # With no time limit, what would cost more than this is refused.

# Which stages are worth beginning.
OVERLAP_NODES = 1_500  # On more, one iteration of the overlap bound takes over a second.
LEAST_ITERATIONS = 15  # of the overlap bound; fewer seldom beat the heat bound
ROOT_ITERATIONS = 100  # of the overlap bound, before branching has proved anything
AMPLE_PROOF = 4  # With this many times the least work, overlap is sure to beat the heat bound.
BUDGET_SEARCHES = 4  # A budget gets this many times the search of a count.
ENOUGH_ROUNDS = 20  # of search on the true J; with fewer, the surrogate finds more
CLEAR_GAIN = 0.005  # A surrogate's guess that gains less of J is raced against its start.
SLOW_GREEDY = 0.5  # Where greedy costs more, the surrogate makes the first choice.
DOUBTFUL_GAP = 0.02  # With a wider gap the surrogate may have misled, so greedy is tried too.

# When a proof has stopped paying; see `Pace`. A gap is a share of the objective.
LEAST_PACE = 0.008  # of the gap's closing, for a unit of work
NEARLY_PROVED = 0.005  # A smaller gap often closes suddenly, so it gets its whole quota.
PATIENCE_A_GAP = 2.0  # more work with no gain, for a gap of 1
BRANCHING_PATIENCE = 0.25
COVER_PATIENCE = 1.0  # Its bound rises a level at a time, and a level takes about this much.
LEVEL_PRODUCTS = 1_500  # with R; about what one level of the cover bound costs for convergence
POCKETS, POCKETS_GAP = 0.3, 0.15  # on the cover bound before the search, until the gap is this

# When search has stopped paying: after this many rounds with no gain, plus more for each leader.
# On small networks nearly every gain comes sooner, and branching finds the rest.
IDLE_ROUNDS, IDLE_ROUNDS_A_LEADER = 20, 5
# With no time limit "auto" has less `Patience`, since late gains are small.
PATIENT_ROUNDS = 10  # and one more for each leader
PATIENT_WORK = 0.15, 0.5  # the least and the most work with no gain
BUDGET_PATIENCE = 2  # times as much, since leaders must change in number too
NEAR_MISS, NEAR_MISS_PATIENCE = 0.005, 3  # as much again where so little would reach a target
PASS_GAIN = 2e-4  # of J, that a pass over the leaders must promise for a unit of work or more
WORTHY_GAIN = 3e-4  # of the objective; a smaller gain does not renew the patience

# How many slow modes. The few fixed numbers let counts share them.
MODE_COUNTS = (8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512)
QUICK_MODES = 50_000  # nodes; on more, J gets rougher modes unless there is a time limit
MOST_MODE_ENTRIES = 1e8  # nodes × modes; finding them takes five times as many numbers

# What a time limit buys.
MORE_ROUNDS = 6  # times the usual search
MORE_STEPS = 3  # times the usual ascent of the heat bound
SEARCH_SHARE = 0.1  # of the time, when branching can use the rest
SHORT_PROOF_SHARE = 0.15  # of the time, for ruling out an amount that is far too small
GRACE = 0.25  # seconds past the limit, after which no more small steps are taken
OVERRUN = 0.5  # seconds, and a quarter of the limit, by which a step may be expected to end late

# When "exact" gives up without a time limit: each spell of branching must close a share of the gap.
BRANCHING_SPELL, LEAST_CLOSED = 60.0, 0.1

# For links. Where solves are slow, a stage gets at least the work of its number of solves.
LINK_SEARCH, LINK_SEARCH_SOLVES = 3.0, 600
LINK_MODES, LINK_MODE_SOLVES = 1.5, 300  # on the slow modes that both bounds use
LINK_ITERATIVE_SHARE = 0.4  # of those solves, where there is no factor and each costs far more
LINK_RELAXATION, LINK_RELAXATION_SOLVES, MOST_LINK_RELAXATION = 3.0, 12_000, 8.0
LINK_PROOF = 3.0  # on trying every set
LINK_POOL = 1.0  # on the columns of Σ for one pool of candidates
LINK_KICKS = 12  # random restarts in one pool
LINK_IDLE_ROUNDS = 6  # The search ends after this many pools in a row with no gain.
LINK_MORE_ROUNDS = 5  # times those idle rounds, under a time limit
LINK_RANKING = 1.0  # on inverses to rank the links, where the formula cancels
LINK_RANKING_AFTER_STOP = 0.2  # The links are ranked after a stop if it costs no more than this.
LINK_CONFIRMATION = 0.3  # on a new inverse for the last digits
LINK_LOSSES = 40.0  # on solves for the worst lost link, and as much on new factors
LINK_NEXT_LEADER = 0.1  # on scoring further leaders, for a criterion that is a maximum

# For a design from a pool. With the curves, a small one takes about ten seconds.
DESIGN_ANNEALING = 5.0
DESIGN_SEARCH_A_NODE, MOST_DESIGN_SEARCH = 3e-3, 12.0  # more, in a large network
DESIGN_RELAXATION, DESIGN_RELAXATION_A_NODE, MOST_DESIGN_RELAXATION = 1.2, 1e-3, 8.0
DESIGN_PROOF = 25.0  # on a column of Σ for each node, which the bound on J needs
DESIGN_FURTHER_PROOF = 0.5  # If the first bound cost more, it serves for all other amounts too.
DESIGN_FURTHER_RELAXATION = 0.08  # of the first, for the bound of another amount
DESIGN_TARGET = 1.0  # on the amounts below the first design that reaches a target
DESIGN_TRIAL = 0.15  # of the usual search and relaxation, for each of those amounts
DESIGN_CURVES, DESIGN_CURVES_RANGE = 0.15, (0.1, 3.0)  # of the work so far, on other amounts
