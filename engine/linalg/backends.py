"""Chooses a network's kernel (dense, sparse or sketched) by counted work and memory, not time."""

import threading
from collections.abc import Callable
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from engine.linalg.dense import DenseKernel
from engine.linalg.kernel import Kernel
from engine.linalg.sketch.kernel import SketchedKernel
from engine.linalg.sparse.fronts import Fronts
from engine.linalg.sparse.kernel import SparseKernel
from engine.linalg.sparse.ordering import group_tree
from engine.linalg.sparse.plan import Plan, plan_fronts
from engine.model.errors import InputError
from engine.model.importance import Importance
from engine.model.network import Network, component_of, symmetric_weights
from engine.model.work import costs
from engine.model.work.progress import Monitor

ALWAYS_DENSE = 1_500  # nodes, up to which the kernel is always dense
MOST_DENSE = 12_000  # nodes, beyond which the kernel is never dense
MOST_MEMORY = 4e9  # bytes of a sparse factor, beyond which another kernel is used
_MOST_MEMORY_WITHOUT_SKETCH = 8e9  # bytes of a factor that no sketch can stand in for
_EXACT_ANYWAY = 30.0  # work that an exact answer is worth, even if an estimate would cost less
_SKETCH_SOLVES = 400  # about how many iterative solves a run on a sketched kernel takes
_KERNELS_KEPT = 3

_kernels: WeakKeyDictionary[Network, Kernel] = WeakKeyDictionary()
_lock = threading.Lock()


def kernel_of(
    network: Network, seed: int, monitor: Monitor, importance: Importance | None = None
) -> Kernel:
    """The network's kernel. Those of the last few networks are cached while the networks live."""
    with _lock:
        kernel = _kernels.get(network)
    importance = importance or Importance.even(network.nodes)
    reseeded = isinstance(kernel, SketchedKernel) and kernel.seed != seed
    if kernel is None or reseeded or kernel.importance.key != importance.key:
        kernel = _cheapest_kernel(network, seed, monitor, importance)
    with _lock:
        _kernels.pop(network, None)
        _kernels[network] = kernel
        for oldest in list(_kernels)[:-_KERNELS_KEPT]:
            del _kernels[oldest]
    return kernel


def fronts_of(network: Network, report: Callable[[float], None]) -> Fronts:
    """The network's elimination structure, which serves a sparse `Factor` with any ground.

    It is taken from the cached kernel if that is sparse. The network need not be connected.
    """
    with _lock:
        kernel = _kernels.get(network)
    if isinstance(kernel, SparseKernel):
        return kernel.fronts
    plan = _plan(network, report)
    if plan.memory > _MOST_MEMORY_WITHOUT_SKETCH:
        raise InputError(
            "The network is too densely linked to factor in memory. Use a part of it, or a "
            "coarser version."
        )
    return Fronts(network.weights, plan, report)


def cheapest_fronts(network: Network, monitor: Monitor) -> Fronts | None:
    """The elimination structure, if a sparse factor is affordable and cheaper than an inverse."""
    with _lock:
        kernel = _kernels.get(network)
    if isinstance(kernel, SparseKernel):
        return kernel.fronts
    dense = _dense_work(network)
    if isinstance(kernel, SketchedKernel) or dense <= 10 * costs.ordering_round(
        2 * network.edges, 0
    ):
        return None
    plan = _plan(network, partial(monitor.checkpoint, "Ordering the nodes"))
    if plan.work > min(dense, _affordable_work(network)) or plan.memory > MOST_MEMORY:
        return None
    return Fronts(network.weights, plan, partial(monitor.checkpoint, "Factoring the Laplacian"))


def can_invert(network: Network) -> bool:
    """Whether a dense inverse is affordable."""
    return network.nodes <= ALWAYS_DENSE or _dense_work(network) <= _affordable_work(network)


def _plan(network: Network, report: Callable[[float], None]) -> Plan:
    weights = network.weights
    if network.components > 1:
        # An elimination needs one tree, so for its order the components are chained together.
        firsts = np.unique(component_of(network), return_index=True)[1]
        chain = symmetric_weights(network.nodes, firsts[:-1], firsts[1:])
        weights = sparse.csr_array(weights + chain)
    return plan_fronts(group_tree(weights, report))


def _dense_work(network: Network) -> float:
    return costs.dense_kernel(network.nodes) if network.nodes <= MOST_DENSE else float("inf")


def _affordable_work(network: Network) -> float:
    """The most work that an exact kernel may take."""
    return max(_EXACT_ANYWAY, _SKETCH_SOLVES * costs.iterative_solve(network.nodes, network.edges))


def _cheapest_kernel(
    network: Network, seed: int, monitor: Monitor, importance: Importance
) -> Kernel:
    """The cheaper of the exact kernels if one is affordable, and otherwise a sketched one."""
    if network.nodes > ALWAYS_DENSE and (fronts := cheapest_fronts(network, monitor)):
        report = partial(monitor.checkpoint, "Factoring the Laplacian")
        return SparseKernel(network, fronts, report, importance)
    if can_invert(network):
        return DenseKernel(network, monitor, importance)
    return SketchedKernel(
        network, seed, partial(monitor.checkpoint, "Sketching the network"), importance
    )
