"""The one immutable value that says what the visitor has set up."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from engine.files import Options
from engine.model.settings import LABELS, Settings

GENERATE, UPLOAD = "generate", "upload"
PICK, YOUR_PICK = "pick", "Your pick"  # a parameter of the address, and the view that shows it
NODE_LISTS = tuple(name for name, about in Settings.about().items() if about.kind is LABELS)
LINK_EDITS, LINK_FROM = "link-edit", "link-from"
_NODE_CONTROLS = PICK, "find", "step", "without", LINK_EDITS, LINK_FROM
_ASKING = PICK, LINK_EDITS  # the pages' controls that are part of the question


@dataclass(frozen=True)
class Upload(Options):
    """A file and its node table, by their tokens in `uploads`, and how to read them."""

    file: str
    nodes: str | None = None

    @property
    def tokens(self) -> tuple[str, ...]:
        return (self.file,) if self.nodes is None else (self.file, self.nodes)


@dataclass(frozen=True, kw_only=True)
class Choices(Settings):
    """The controls as the visitor left them, valid or not. Pages get the checked `CheckedChoices`.

    Attributes:
        source: Which of `spec` and `upload` gives the network. The other is kept for a return.
        asked_count: The number that the visitor gave, while the problem needs another `count`.
        goals: What is asked for in place of a `count`, by the keyword of `select`.
        screen: What the pages' own controls hold, as the parameters of a link.
        undo: The token, in `history`, of the choices before the last change.
        foreign_nodes: Whether the nodes named are those of another network. They are forgotten
            once this one has loaded, so a file that is refused does not cost them.
    """

    source: str = GENERATE
    spec: str = "disk:n=100,radius=0.2,seed=1"
    upload: Upload | None = None
    count: int = 5
    asked_count: int | None = None
    goals: Mapping[str, float] = field(default_factory=dict)
    screen: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    undo: str | None = None
    foreign_nodes: bool = False

    @property
    def origin(self) -> str | Upload:
        """Where the network is to come from. Until there is a file, that is the generator."""
        return self.upload if self.source == UPLOAD and self.upload else self.spec

    @property
    def question(self) -> dict[str, Any]:
        """All that is asked, as opposed to how it is looked at. Undo takes back changes to this."""
        asked = {"network": self.origin, "count": self.count, "goals": dict(self.goals)}
        return asked | self.keywords | self._asking

    @property
    def named_nodes(self) -> int:
        """How many labels the lists of nodes and the pick hold, with the links edited."""
        return sum(len(self.question[name]) for name in (*NODE_LISTS, *_ASKING))

    def without_nodes(self) -> Choices:
        """With every node that was named forgotten."""
        screen = {name: texts for name, texts in self.screen.items() if name not in _NODE_CONTROLS}
        lists: dict[str, Any] = dict.fromkeys(NODE_LISTS, ())
        return replace(self, screen=screen, foreign_nodes=False, **lists)

    def seen_as(self, other: Choices) -> Choices:
        """This question, in the views that `other` has open. A half-drawn link is let go."""
        return replace(self, screen={**other.screen, LINK_FROM: (), **self._asking})

    @property
    def _asking(self) -> dict[str, tuple[str, ...]]:
        return {name: self.screen.get(name, ()) for name in _ASKING}
