"""The panels of the Spectrum page, each chart with its sentence."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import streamlit as st

from engine import CR2Certificate, Result
from engine.model.headline import Headline
from engine.model.measure import measure_of
from engine.model.wording import EMPTY_BOUND, counted, quoted, rounded
from engine.plots import spectrum as figures
from engine.plots.curves import joined_by_and
from engine.plots.network import network_figure
from engine.plots.objective import objective_text
from engine.plots.style import number
from pages.components.charts import chart, positions
from pages.components.choices import screen

_NEARLY_ALL = 0.99  # the share of the trace that counts as nearly all of it
_VECTORS = "v₁", "v₂", "v₃", "v₄", "v₅"
_SHARES = "1 − y*"


def scores(result: Result, cr2: CR2Certificate) -> None:
    """Draw the bound, and how near Y* is to rank one, which a real choice of leaders has."""
    measure = measure_of(result)
    bound, found = (objective_text(measure, each) for each in (cr2.value, result.objective))
    with st.container(border=True, gap="xxsmall"):
        row = st.container(horizontal=True, horizontal_alignment="distribute")
        for label, value, meaning in (
            ("CR2 bound", bound, "No set of as many leaders has a smaller J."),
            ("J by swap", found, "Of the leaders by greedy and swap."),
            (
                "Effective rank",
                f"{cr2.effective_rank:,.2f}",
                "exp(−Σ pᵢ ln pᵢ), with pᵢ each eigenvalue's share. It is 1 at rank one.",
            ),
            (
                "Distance from rank one",
                f"{cr2.rank_one_distance:.1%}",
                r"‖Y\* − λ₁v₁v₁ᵀ‖ / ‖Y\*‖ in the Frobenius norm.",
            ),
        ):
            row.metric(label, value, help=meaning, width="content")
        proved = f"CR2 proves that none get below {Headline(measure).best_text(cr2.value)}"
        st.caption(
            f"The leaders by swap have a typical error of {measure.text(result.objective)}. "
            f"{proved if cr2.value > 0 else f'CR2 is not above zero, so it {EMPTY_BOUND}'}."
        )


def warn_of_unconverged(spectra: Mapping[int, CR2Certificate]) -> None:
    """Say for which counts the matrix shown is not the solution Y*."""
    if counts := [count for count in sorted(spectra) if not spectra[count].converged]:
        leaders = joined_by_and([counted(count, "leader") for count in counts])
        st.warning(
            f"With {leaders}, CR2 ended before it "
            r"converged. The bound holds, but the other figures and the charts are of the best "
            r"matrix so far, and may be far from those of Y\*."
        )


def eigenvalues(spectra: Mapping[int, CR2Certificate], shown: int, log: bool) -> None:
    """Draw the spectra and their cumulative shares. The first is for the sidebar's count."""
    count, cr2 = next(iter(spectra.items()))
    values, (left, right) = cr2.eigenvalues, st.columns(2, gap="medium")
    table = partial(figures.spectrum_table, spectra)
    with left.container(gap="xsmall"):
        sentence = (
            f"With {counted(count, 'leader')}, the two largest of {len(values):,} eigenvalues are "
            f"{rounded(values[0], 4)} and {rounded(values[1])}"
        )
        zeros = len(values) - len(figures.above_rounding(values))
        sentence += f"; {zeros:,} at zero cannot be drawn." if log and zeros else "."
        figure = figures.eigenvalue_figure(spectra, shown, log)
        chart(figure, sentence, key="eigenvalues", title="Eigenvalues", table=table)
    with right.container(gap="xsmall"):
        sentence = (
            f"The largest holds {cr2.cumulative_share[0]:.1%} of the trace, and it takes "
            f"{counted(cr2.rank_for(_NEARLY_ALL), 'eigenvalue')} to hold {_NEARLY_ALL:.0%}."
        )
        if len(spectra) > 1:
            ranks = (
                f"{spectra[k].effective_rank:.2f} with {counted(k, 'leader')}"
                for k in sorted(spectra)
            )
            sentence = f"The effective rank is {', '.join(ranks)}."
        chart(
            figures.share_figure(spectra, shown),
            sentence,
            key="cumulative-share",
            title="Share of the trace",
            table=table,
        )


def matrix(result: Result, cr2: CR2Certificate) -> None:
    """The heat map of Y*."""
    orders = "Like rows together", "As listed"
    grouped = screen.segments("Order of the nodes", "matrix-order", orders) == orders[0]
    sentence = (
        f"The entries of Y* run from {cr2.matrix.min():.2f} to {cr2.matrix.max():.2f}; real "
        "leaders would give 1 for each pair of followers, and 0 elsewhere."
    )
    chart(
        figures.matrix_figure(cr2, result.network.labels, grouped),
        sentence,
        key="matrix",
        title="The matrix",
    )


def on_network(result: Result, cr2: CR2Certificate) -> None:
    """Colour the network by the relaxed leaders 1 − y*, or by one of the leading eigenvectors."""
    network = result.network
    options = (_SHARES, *_VECTORS[: network.nodes])
    name = screen.segments("Relaxed leaders or an eigenvector", "on-network", options)
    if name == _SHARES:
        values = 1 - cr2.followers
        sentence = (
            f"The relaxation spreads {counted(len(result.leaders), 'leader')} over the nodes; the "
            f"largest share is {rounded(values.max())}, at node "
            f"{quoted(network.labels[values.argmax()])}."
        )
    else:
        values = cr2.eigenvectors[:, _VECTORS.index(name)]
        sentence = _vector_sentence(cr2, _VECTORS.index(name))
    signed = bool(values.min() < -1e-9)
    figure = network_figure(
        network, positions(network), values=values, title=name, diverging=signed, height=430
    )
    chart(
        figure.update_layout(showlegend=False),
        sentence,
        key="relaxed",
        title="The relaxed solution",
    )


def convergence(cr2: CR2Certificate, unit: str | None) -> None:
    """ADMM's residuals and its certificate, by iteration."""
    history, (left, right) = cr2.history, st.columns(2, gap="medium")
    with left.container(gap="xsmall"):
        sentence = (
            f"After {counted(cr2.iterations, 'iteration')} the primal residual is "
            f"{rounded(history.primal_residual[-1], 2)} and the dual "
            f"{rounded(history.dual_residual[-1], 2)}."
        )
        if history.primal_residual.any() or history.dual_residual.any():
            chart(figures.residual_figure(history), sentence, key="residuals", title="Residuals")
        else:
            st.info(f"{sentence} There is nothing to draw.")
    with right.container(gap="xsmall"):
        sentence = (
            f"The optimum of CR2 lies between {number(cr2.value)} and "
            f"{number(history.objective[-1])}; the lower line is a valid bound at every iteration."
        )
        chart(
            figures.certificate_figure(history, unit),
            sentence,
            key="certificate",
            title="The bound by round",
        )


def _vector_sentence(cr2: CR2Certificate, at: int) -> str:
    values = cr2.eigenvalues
    sentence = (
        f"{_VECTORS[at]} has the eigenvalue {rounded(values[at], 4)}, "
        f"{values[at] / values.sum():.1%} of the trace"
    )
    if np.isclose(values, values[at], rtol=1e-3, atol=1e-9 * values[0]).sum() > 1:
        return f"{sentence}; that value is repeated, so this vector is one of many."
    return f"{sentence}."
