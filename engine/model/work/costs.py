"""What each kind of step costs, counted from its size. The unit is about a second on one core."""

import math
from typing import Any

COMPONENT_SET_UP = 0.01  # of one task on one component, however small
FRONT_TURN = 1.5e-4  # what a front costs before any arithmetic


def inverse(nodes: int) -> float:
    """One dense inverse."""
    return 1e-4 + 2e-8 * nodes**2 + 5e-11 * nodes**3


def eigenpairs(nodes: int) -> float:
    """One dense inverse with all its eigenpairs."""
    return 2e-4 + 1.2e-7 * nodes**2 + 2e-10 * nodes**3


def dense_kernel(nodes: int) -> float:
    """R = L⁺ as a dense matrix, with the columns of R² that a run uses."""
    return 1.2 * inverse(nodes)


def sparse_solve(entries: int) -> float:
    """One solve with a sparse factor that has `entries` non-zeros."""
    return 1e-4 + 2.5e-9 * entries


def iterative_solve(nodes: int, edges: int) -> float:
    """One solve by conjugate gradients."""
    return 1e-3 + 4e-7 * nodes + 1.5e-7 * edges


def state(nodes: int, count: int) -> float:
    """One set of leaders with all its exchanges."""
    return 1e-4 + nodes * count * (2e-8 + 4e-10 * count)


def own_exchanges(nodes: int, count: int, solve: float) -> float:
    """Scoring all the exchanges of a `FactoredState`, when one solve costs `solve`."""
    return count * (solve + 6e-8 * nodes)


def every_set(sets: float, nodes: int) -> float:
    """Σ for each of `sets` sets of leaders on one small network, found in one batch."""
    return sets * (1e-6 + 2e-8 * nodes**2 + 2e-9 * nodes**3)


def time_constant_step(count: int) -> float:
    """One Newton step toward the rate of convergence with `count` leaders."""
    return 5e-5 + 1e-7 * count**2


def mode_columns(entries: int, columns: int) -> float:
    """Forming `columns` columns of a kernel from modes with `entries` entries in all."""
    return entries * (1e-9 + 1e-10 * columns)


def rate_pick(nodes: int, count: int, modes: int, solve: float) -> float:
    """One of `count` greedy picks for convergence."""
    return state(nodes, count // 2) + 1e-10 * nodes * modes * count + 3e-6 * count**2 + 6 * solve


def peak_terms(terms: int, nodes: int, count: int) -> float:
    """Finding `terms` variances after each of `nodes` candidates has joined `count` leaders."""
    return 1e-4 + terms * nodes * (1.2e-8 + 1e-10 * count)


def peak_state(nodes: int, count: int) -> float:
    """The variances of `nodes` nodes, and the influence of `count` leaders on them."""
    return 8e-5 + nodes * count * (5e-9 + 1e-10 * count)


def sparse_pass(entries: int) -> float:
    """A few array operations on `entries` entries."""
    return 2e-5 + 1e-8 * entries


def small_factor(nodes: int, entries: int) -> float:
    """Cutting out a region, and factoring it by SuperLU for a few solves."""
    return 1.2e-3 + 1e-6 * nodes + 3e-7 * entries


def elimination_pass(nodes: int) -> float:
    """Eliminating the nodes of a chain or a tree one at a time."""
    return 1e-4 + 5e-6 * nodes


def simplex(iterations: int, entries: int) -> float:
    """A linear program with `entries` non-zeros, solved in `iterations` simplex steps."""
    return 5e-4 + 3e-8 * entries + iterations * (1e-5 + 2e-9 * entries)


def scoring_components(components: int, largest: int, count: int) -> float:
    """Scoring leaders in every component."""
    return 2e-4 * components + 2 * joining(largest, count)


def joining(nodes: int, columns: int) -> float:
    """One more leader for a state that holds `columns` columns of Σ."""
    return 1e-4 + nodes * (3e-8 + 6e-9 * columns)


def dense_product(nodes: int) -> float:
    """One product with R held whole."""
    return 3e-10 * nodes**2


def modes(nodes: int, count: int, solve: float) -> float:
    """Finding `count` slow modes, when one solve in a block costs `solve`."""
    return 3 * count * solve + nodes * count * (2e-8 + 7e-10 * count) + 3e-9 * count**3


def heat(nodes: int, modes: int, count: int) -> float:
    """The heat bound, once its modes are known."""
    felt = min(modes, 4 * count + 4)
    return 0.06 + modes * (nodes * (1.2e-7 + 6e-10 * felt) + 1.5e-3 + 1.2e-5 * felt)


def level(candidates: int) -> float:
    """One node of the pruned enumeration's tree, with this many candidates left."""
    return 7e-5 + 6e-9 * candidates**2


def overlap_iteration(candidates: int, nodes: int) -> float:
    """One iteration of the overlap bound."""
    return 3e-4 + candidates**2 * (1.2e-7 + 2.5e-10 * candidates + 1e-10 * nodes)


def overlap_start(nodes: int) -> float:
    """Setting up the overlap bound, and making its first iterate a proof."""
    return 2 * overlap_iteration(nodes, nodes)


def ordering_round(links: int, fill: float) -> float:
    """One round of minimum degree, with `fill` products."""
    return 2e-3 + 4e-8 * links + 4e-9 * fill


def front(pivots: Any, border: Any) -> Any:
    """Eliminating a group of nodes, with its part in the diagonals and in a hundred solves.

    The sizes are numbers or arrays.
    """
    size = pivots + border
    return 1.5e-8 * size * size + pivots * (size + border) * (1e-7 + 1e-10 * size)


def block_product(nodes: int, rows: int) -> float:
    """One vector of a block, times `rows` dense rows."""
    return nodes * (2e-9 + 6e-11 * rows)


def link_step(candidates: int, ends: int) -> float:
    """Adding one link, in a pool of `candidates` candidates with `ends` ends."""
    return 6e-5 + 2e-8 * candidates + 3e-9 * ends**2


def link_shares(ends: int, modes: int) -> float:
    """One step of the relaxation for links."""
    return 8e-4 + ends**2 * (1.2e-8 + 2e-11 * ends + 8e-11 * modes)


def link_pairs(pairs: float, branches: float) -> float:
    """Scoring `pairs` pairs of links, in `branches` branches of an enumeration."""
    return 8e-5 * branches + 1.5e-8 * pairs


def pair_scan(pairs: int, modes: int, listed: bool) -> float:
    """The distances of `pairs` pairs of nodes, in the coordinates of `modes` modes."""
    return 5e-4 + pairs * (5e-8 + 4e-9 * modes if listed else 1.5e-8 + 6e-11 * modes)


def design_network(links: int) -> float:
    """Gathering the links of one design into a sparse matrix."""
    return 3e-4 + 8e-8 * links


def design_inverse(nodes: int) -> float:
    """Σ for one design, held whole."""
    return 1e-4 + 1.2e-8 * nodes**2 + 1.5e-11 * nodes**3


def design_product(entries: int, columns: int) -> float:
    """A dense matrix with so many entries, times so many columns."""
    return 1e-5 + entries * (1e-9 + 2.5e-11 * columns)


def design_factor(entries: int, products: float) -> float:
    """A sparse factor of one design with `entries` non-zeros, which takes so many products."""
    return 1e-3 + 1.5e-7 * entries + 5e-10 * products


def design_diagonal(entries: int, products: float) -> float:
    """The entries of the inverse on the pattern of such a factor."""
    return 5e-4 + 5e-8 * entries + 2e-9 * products


def design_solves(entries: int, nodes: int, columns: int) -> float:
    """Solves for so many columns with such a factor."""
    return 5e-5 + columns * (1e-9 * entries + 3e-8 * nodes)


def design_energies(links: int, columns: int) -> float:
    """The squared differences across so many links, summed over so many columns."""
    return 1e-5 + links * (1e-8 + 3e-10 * columns)


def design_ranking(items: int) -> float:
    """Putting the items in order of a score, with a few passes over them."""
    return 1e-4 + 1.5e-7 * items


def design_drops(links: int, dropped: int, nodes: int) -> float:
    """Finding that so many of a design's links can be dropped, and leave it joined."""
    return 2e-4 + 3e-7 * links + dropped * (1e-6 + 5e-8 * math.sqrt(nodes))


WALK_ENTRY = 2.8e-10  # one entry of Σ that annealing reads or changes
LISTED_DESIGN = 2e-8  # one design in a batch of all the maximal ones


def stacked_design(nodes: int) -> float:
    """Scoring one of many designs of a small circuit."""
    return 3e-7 + 1.3e-8 * nodes**2 + 4e-10 * nodes**3


def design_branch(nodes: int, links: int, modes: bool, losses: bool) -> float:
    """Bounding and splitting one of many branches, with `modes` for convergence."""
    passes = links * (1.2e-7 + nodes * (1e-8 if losses else 4e-9))
    return stacked_design(nodes) + passes + 1.5e-9 * nodes**3 * modes


def design_branching_step(nodes: int) -> float:
    """What a batch of branches costs before any arithmetic."""
    return 5e-4 + 3e-6 * nodes**2


def design_trial(designs: float, links: int, many_columns: bool) -> float:
    """Updating one quadratic form of Σ for so many designs, each of which changes so many links."""
    return (2e-5 + 8e-9 * designs) * (links * (links + 1) * (1 + 0.6 * many_columns) + links**3 / 8)


def design_look(nodes: int, losses: int, modes: bool) -> float:
    """Finding the worst node or mode of one Σ, and the worst of so many losses."""
    slowest = min(eigenpairs(nodes), 3e-3 + 2e-8 * nodes**2) * (2.5 if losses else 1)
    return 7e-4 + 1e-8 * nodes * (nodes + losses) + slowest * modes


def design_window(links: int, items: int) -> float:
    """Listing the items that annealing may move, in a design of so many links."""
    return 4e-4 + 2e-7 * (links + items)


def design_compression(nodes: int, columns: int) -> float:
    """Cutting so many columns of Σ down to what the moves among their nodes need."""
    return 1.5e-7 * columns**2 + nodes * columns * (6e-9 + 2e-11 * columns)


def design_bridges(links: int) -> float:
    """One search for the bridges among so many links."""
    return 3e-4 + 1e-6 * links


def design_score(nodes: int) -> float:
    """What the exact score of a design costs beside its factor: the network, and its ordering."""
    return 5e-4 + 1.5e-5 * nodes
