"""`Choices`: the one immutable value that holds everything the visitor has chosen."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from engine.files import Options
from engine.model.settings import LABELS, Settings
from pages.components.choices.design import is_of_the_design, is_of_the_network

GENERATE, UPLOAD = "generate", "upload"
PICK, YOUR_PICK = "pick", "Your pick"  # a parameter of the address, and the view that shows it
NODE_LISTS = tuple(name for name, about in Settings.about().items() if about.kind is LABELS)
LINK_EDITS, LINK_FROM = "link-edit", "link-from"
DESIGN = "design"  # the entry of `Choices.question` for the controls of the Links page
_NODE_CONTROLS = PICK, "find", "step", "without", LINK_EDITS, LINK_FROM
_QUESTION_CONTROLS = PICK, LINK_EDITS  # the pages' controls that Undo takes back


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
    """The controls as the visitor left them, valid or not. Pages get `CheckedChoices` instead.

    Attributes:
        source: Which of `spec` and `upload` gives the network. The other is kept, so that the
            visitor can switch back.
        asked_count: The number that the visitor gave, while the problem needs another `count`.
        goals: What is asked for in place of a `count`, by the keyword of `select`.
        screen: What the pages' own controls hold, as the parameters of a link.
        undo: The token, in `history`, of the choices before the last change.
        has_stale_nodes: Whether the labels in the choices are those of another network. They are
            forgotten only once this network has loaded, so a refused file does not erase them.
    """

    source: str = GENERATE
    spec: str = "disk:n=100,radius=0.2,seed=1"
    upload: Upload | None = None
    count: int = 5
    asked_count: int | None = None
    goals: Mapping[str, float] = field(default_factory=dict)
    screen: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    undo: str | None = None
    has_stale_nodes: bool = False

    @property
    def origin(self) -> str | Upload:
        """Where the network is to come from. Until there is a file, that is the generator."""
        return self.upload if self.source == UPLOAD and self.upload else self.spec

    @property
    def question(self) -> dict[str, Any]:
        """The choices that define the problem, not how it is viewed. Undo restores these."""
        asked = {"network": self.origin, "count": self.count, "goals": dict(self.goals)}
        return asked | self.keywords | self._question_controls | {DESIGN: self._design_controls}

    @property
    def label_count(self) -> int:
        """The number of entries in the lists of nodes, the pick and the edits to links."""
        return sum(len(self.question[name]) for name in (*NODE_LISTS, *_QUESTION_CONTROLS))

    def without_nodes(self) -> Choices:
        """A copy in which no setting or control names a node, a link column or candidates."""
        screen = {
            name: texts
            for name, texts in self.screen.items()
            if not (name in _NODE_CONTROLS or is_of_the_network(name))
        }
        lists: dict[str, Any] = dict.fromkeys(NODE_LISTS, ())
        return replace(self, screen=screen, has_stale_nodes=False, **lists)

    def with_views_of(self, other: Choices) -> Choices:
        """A copy with this question, the views that `other` has open, and no half-drawn link."""
        views = {name: texts for name, texts in other.screen.items() if not is_of_the_design(name)}
        own = self._question_controls | self._design_controls
        return replace(self, screen={**views, LINK_FROM: (), **own})

    @property
    def _question_controls(self) -> dict[str, tuple[str, ...]]:
        return {name: self.screen.get(name, ()) for name in _QUESTION_CONTROLS}

    @property
    def _design_controls(self) -> dict[str, tuple[str, ...]]:
        return {name: v for name, v in self.screen.items() if v and is_of_the_design(name)}
