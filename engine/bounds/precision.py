"""The notice that a bound carries when its margin for rounding is large enough to matter."""

_NOTICEABLE = 1e-3


def precision_notices(name: str, value: float, margin: float) -> tuple[str, ...]:
    """A notice if `value`, from which `margin` was subtracted, lost over 0.1% to it."""
    if margin <= _NOTICEABLE * abs(value):
        return ()
    return (
        f"The weights or gains span too many orders of magnitude to certify the {name} bound in "
        "full. It was lowered to cover rounding: it holds, but it is weaker than it could be.",
    )
