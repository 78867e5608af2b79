import pytest

import engine
from engine.model.phrases import target_verdict
from engine.model.wording import percent

PATH = engine.generate("path:5")


@pytest.mark.parametrize(
    ("share", "text"),
    [(0, "0%"), (1e-13, "0.01%"), (0.00042, "0.05%"), (0.031, "3.1%"), (0.03101, "3.2%")],
)
def test_a_gap_is_never_rounded_down(share, text):
    assert percent(share) == text


def test_the_verdict_says_what_is_proved():
    assert engine.evaluate(PATH, ["3"], mode="noise-free").verdict == "proved optimal"
    assert engine.evaluate(PATH, ["2"], mode="noise-free").verdict == "within 14.3% of optimal"
    assert engine.evaluate(PATH, ["1"], bound="none").verdict == "no lower bound"


def test_a_target_claims_the_fewest_only_with_a_proof():
    proved = engine.select(PATH, target=3, mode="noise-free")
    assert target_verdict(proved) == "J ≤ 3 is reached with 2 leaders, proved the fewest possible"
    unproved = engine.select(PATH, target=3, mode="noise-free", method="swap", bound="none")
    assert target_verdict(unproved).endswith("fewer may be enough")
