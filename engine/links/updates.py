"""Σ after links are added or taken away, by low-rank updates that estimate their rounding.

With A = W⁻¹ ± BᵀΣB = CCᵀ and V = C⁻¹BᵀΣ, the links turn Σ into Σ ∓ VᵀV. Row e of V is the change
that link e makes after those before it, so one factorization gives J after each link.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from engine.links.candidates import Links
from engine.links.covariance import Covariance
from engine.model.arrays import EPSILON, FloatArray
from engine.model.choice import TIE
from engine.model.work import costs

_TRUSTED = TIE / 10  # the estimated rounding in J, as a share of J
_MOST_PIVOT_ERROR = 1e-3  # relative; the first-order estimate of rounding holds only below this
_LINKS_PER_END = 2  # With more, it is quicker to solve for each end than for each link.


class Span(NamedTuple):
    """BᵀΣ as `mix` times `rows`: a row for each end, or with no `mix` a row for each link."""

    rows: FloatArray
    mix: FloatArray | None

    def across(self, links: Links) -> FloatArray:
        """BᵀΣB."""
        forms = links.across(self.rows)
        return forms if self.mix is None else self.mix @ forms


def span_of(sigma: Covariance, links: Links) -> Span:
    nodes, local = links.renumbered()
    if rows_needed(len(links.weights), len(nodes)) < len(links.weights):
        return Span(sigma.columns(nodes), local.incidence(len(nodes)))
    if sigma.matrix is None:
        return Span(sigma.times(links.incidence(sigma.nodes)), None)
    return Span(sigma.matrix[links.first] - sigma.matrix[links.second], None)


def rows_needed(links: int, ends: int) -> int:
    """The number of rows in the `Span` of `links` links that have `ends` different ends."""
    return ends if _LINKS_PER_END * ends < links else links


def update_work(sigma: Covariance, links: int, ends: int) -> float:
    """What `updated` costs for `links` links that have `ends` different ends."""
    rows = rows_needed(links, ends)
    return rows * sigma.work + _elimination_work(sigma.nodes, links, rows)


def updated(sigma: Covariance, links: Links, sign: int = 1) -> tuple[Covariance | None, FloatArray]:
    """Σ with the links added, or with the sign −1 taken away, and J after each link.

    Updates subtract. Where that would cost J its digits, the values end before that link and
    there is no Σ: it needs a factor of its own.
    """
    if not (count := len(links.weights)):
        return sigma, np.empty(0)
    span, importance = span_of(sigma, links), sigma.importance
    sigma.monitor.meter.add(_elimination_work(sigma.nodes, count, len(span.rows)))
    lower, failed = lapack.dpotrf(np.diag(1 / links.weights) + sign * span.across(links), lower=1)
    if not (done := failed - 1 if failed else count):
        return None, np.empty(0)
    lower = lower[:done, :done]
    if span.mix is None:
        v = _divided(lower, span.rows[:done])
        changes = importance.squares(v)
    else:
        # Orthogonal factors shorten the rows. A Gram matrix would square their rounding.
        mix = _divided(lower, span.mix[:done])
        short = mix @ _triangle(importance.rooted(span.rows).T).T
        v, changes = _triangle(mix) @ span.rows, (short * short).sum(axis=1)
    values = sigma.objective - sign * np.cumsum(changes)
    rounding = _rounding(sigma, links.at(slice(done)), lower.diagonal() ** 2, changes)
    # An estimate of J has far more error than this, and a new one would not be comparable.
    trusted = (rounding <= _TRUSTED * values) | bool(sigma.error)
    if (kept := int(np.logical_and.accumulate(trusted).sum())) < count:
        return None, values[:kept]

    @cache
    def squares() -> FloatArray:
        weighted = importance.weighted(v)
        pulled = 2 * sign * sigma.times(weighted) - (weighted @ v.T) @ v
        return np.asarray(sigma.square_diagonal() - np.einsum("kn,kn->n", pulled, v))

    diagonal = sigma.diagonal - sign * np.einsum("kn,kn->n", v, v)
    after = replace(
        sigma,
        product=lambda rows: sigma.product(rows) - (sign * (rows @ v.T)) @ v,
        objective=float(values[-1]),
        diagonal=diagonal,
        square_diagonal=squares,
        work=sigma.work + costs.block_product(sigma.nodes, 2 * len(v)),
        matrix=None,
        highest=np.maximum(sigma.highest, diagonal),
        rounding=float(rounding[-1]),
    )
    return after, values


def _rounding(
    sigma: Covariance, links: Links, pivots: FloatArray, changes: FloatArray
) -> FloatArray:
    """About how far rounding has moved J after each link, whose change is ‖Σb‖²/pivot."""
    entries = sigma.column_errors
    pivot_errors = np.maximum.accumulate(entries[links.first] + entries[links.second]) / pivots
    noise = sigma.importance.total(entries * entries) / pivots
    errors = changes * pivot_errors + 2 * np.sqrt(changes * noise) + noise
    errors[pivot_errors > _MOST_PIVOT_ERROR] = np.inf
    return np.asarray(sigma.rounding + EPSILON * sigma.objective + np.cumsum(errors))


def _triangle(matrix: FloatArray) -> FloatArray:
    """The factor R in `matrix` = QR. It has the same Gram matrix, and few rows."""
    return np.asarray(np.linalg.qr(matrix, mode="r"))


def _divided(lower: FloatArray, rows: FloatArray) -> FloatArray:
    """C⁻¹ times the rows, for the triangle C = `lower`. The rows are overwritten."""
    return np.asarray(blas.dtrsm(1.0, lower, rows.T, side=1, lower=1, trans_a=1, overwrite_b=1).T)


def _elimination_work(nodes: int, links: int, rows: int) -> float:
    passes = 1 if rows == links else 5
    return costs.inverse(links) + passes * rows * costs.block_product(nodes, rows + 128)
