"""The names of the Links page's controls for a design, as parameters of a link."""

KEEP, AMONG, WITHIN, TIMES = "keep", "among", "within", "times"
FILE = "file"  # an option of `AMONG`
CANDIDATES, CANDIDATES_NAME = "candidates", "candidates-name"  # a token in `uploads`, and its name
READING = "candidate-"  # begins the name of each option for reading that file
WHOSE, NAMED = "link-leaders", "link-leader"
CHOSEN_LEADERS, NO_LEADERS = "Chosen leaders", "No leaders"  # options of `WHOSE`
WAY, COUNT, PRICE, BUY, SPARE = "link-how-many", "link-count", "link-cost", "buy", "link-spare"
REACH = "link-reach"  # which of the levels is asked for
GOALS = {
    name: f"link-{name.replace('_', '-')}"
    for name in ("budget", "tolerance", "target", "target_rate")
}
WEIGHT, ERROR = "link-weight", "link-error"
PER_KM, PER_ROOT_KM = "link-error-per-km", "link-error-per-root-km"

_OF_THE_NETWORK = {KEEP, AMONG, CANDIDATES, CANDIDATES_NAME, NAMED, PRICE, BUY}
_OTHERS = {WITHIN, TIMES, WHOSE, WAY, COUNT, SPARE, REACH, *GOALS.values()}
_OTHERS |= {WEIGHT, ERROR, PER_KM, PER_ROOT_KM}


def is_of_the_network(name: str) -> bool:
    """Whether a control names nodes, columns or candidates, and so suits only one network."""
    return name in _OF_THE_NETWORK or name.startswith(READING)


def is_of_the_design(name: str) -> bool:
    """Whether a control says which design is wanted, and not how it is looked at."""
    return name in _OTHERS or is_of_the_network(name)
