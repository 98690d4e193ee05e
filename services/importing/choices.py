"""What a user can say about a file that is being imported."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from wearline.data.reader.options import GUESS, ReadOptions

Content = Literal["wear", "states", "signals", "events"]


@dataclass(frozen=True)
class Choices:
    """What is None or empty is guessed.

    `signal` picks the one that ends a life, among several. `asset` names the one asset of a file
    with no asset column. `components` maps a column, or a log's name for a component, to the
    plant's name for it; the empty text stands for the asset itself. `roles` are by column too.
    With `confirmed`, the user has seen the guesses, so an unsafe one is no error.
    """

    options: ReadOptions = GUESS
    content: Content | None = None
    kind: str | None = None
    limit: float | None = None
    direction: Literal["up", "down"] | None = None
    unit: str | None = None
    time_unit: str | None = None
    signal: str | None = None
    asset: str | None = None
    component_col: str | None = None
    components: Mapping[str, str] = field(default_factory=dict)
    roles: Mapping[str, str] = field(default_factory=dict)
    event_type: str | None = None
    replace: bool = False
    confirmed: bool = False
