"""Spectrum: how near the solution Y* of the relaxation CR2 comes to rank one."""

import streamlit as st

from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.frame import page
from pages.components.notices import notices
from pages.components.reproduce import Call, reproduce
from pages.views.spectrum import panels, relaxation

LEADING = 20
CAVEAT = (
    r"CR2 relaxes the rank-one matrix yyᵀ, where y marks the followers, to Y\*. **Y\* need not be "
    "unique**: another solver can give other small eigenvalues, with the same bound."
)
SCRIPT = """cr2 = result.certificate
print(cr2.value, cr2.effective_rank, cr2.rank_one_distance)
print(cr2.eigenvalues, cr2.cumulative_share)"""


def show(cr2_choices: CheckedChoices) -> None:
    nodes, scores = cr2_choices.solved_network.nodes, st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        others = relaxation.overlay_control(cr2_choices)
        log = screen.toggle("Log scale", "log-scale")
        every = nodes <= LEADING or screen.toggle(f"All {nodes} eigenvalues", "every-eigenvalue")
    solved = relaxation.solve(cr2_choices, [cr2_choices.count, *others])
    if not solved:
        st.info(r"The spectrum of Y\* appears here once CR2 is solved.")
        return
    result, cr2 = solved[cr2_choices.count]
    spectra = {count: certificate for count, (_, certificate) in solved.items()}
    with scores:
        panels.scores(result, cr2)
        panels.warn_of_unconverged(spectra)
    panels.eigenvalues(spectra, nodes if every else LEADING, log)
    st.caption(CAVEAT)
    notices(tuple(line for answer, _ in solved.values() for line in answer.notices))

    st.subheader("The relaxed solution", anchor=False)
    left, right = st.columns(2, gap="medium")
    with left.container(gap="xsmall"):
        panels.matrix(result, cr2)
    with right.container(gap="xsmall"):
        panels.on_network(result, cr2)
    st.subheader("How the solver (ADMM) converged", anchor=False)
    panels.convergence(cr2, result.unit)
    overlaid = [Call("select", f"with_{count}", count=count) for count in others]
    reproduce(cr2_choices, [Call("select"), *overlaid], SCRIPT)


with page("Spectrum") as checked:
    fits = checked.solved_network.nodes <= relaxation.MOST_NODES
    with st.container(gap="xsmall"):
        if unsupported := relaxation.unsupported_features(checked):
            relaxation.explain_unsupported(unsupported)
        elif checked.count == checked.solved_network.nodes:
            st.info("CR2 relaxes the choice of followers, and there is none. Take fewer leaders.")
        elif fits:
            relaxation.explain_changes(checked)
            show(relaxation.for_cr2(checked))
        else:
            relaxation.explain_limit(checked)
