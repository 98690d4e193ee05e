"""The ordered states of a kind, and the transitions allowed between them."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from wearline.models.errors import WearlineError
from wearline.models.states.chain import Move

MOST_STATES = 20


def as_number(grade: str) -> float | None:
    try:
        number = float(grade.replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def tidy(grade: str | float) -> str:
    """A grade as it is shown: `5.0` is `5`, and padding is gone."""
    text = " ".join(str(grade).split())
    number = as_number(text)
    return text if number is None else f"{number + 0.0:.12g}"


@lru_cache(maxsize=1024)
def grade_key(grade: str | float) -> str:
    """Equal for two spellings of one grade."""
    return tidy(unicodedata.normalize("NFKC", str(grade)).strip().removesuffix(".")).casefold()


@dataclass(frozen=True)
class Scale:
    """`states` runs from the best to the failed one. `moves` are positions in it."""

    states: tuple[str, ...]
    moves: tuple[Move, ...]

    @classmethod
    def of(cls, order: Sequence[str], transitions: Sequence[str] = ()) -> "Scale":
        """Transitions are written `FROM-TO`. With none, wear moves one state at a time."""
        states = tuple(tidy(state) for state in order)
        if not 2 <= len(states) <= MOST_STATES:
            raise WearlineError(
                f"The order needs 2 to {MOST_STATES} states, from the best to the failed one; "
                f"it has {len(states)}."
            )
        keys = [grade_key(state) for state in states]
        for state, key in zip(states, keys, strict=True):
            if not key:
                raise WearlineError("The order has a state with no name. Remove the extra comma.")
            if keys.count(key) > 1:
                raise WearlineError(f'The order names "{state}" twice. Name each state once.')
        stepwise = cls(states, tuple((i, i + 1) for i in range(len(states) - 1)))
        if not transitions:
            return stepwise
        return cls(states, tuple(dict.fromkeys(stepwise.move(text) for text in transitions)))

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {grade_key(state): position for position, state in enumerate(self.states)}

    @property
    def size(self) -> int:
        return len(self.states)

    @property
    def failed(self) -> int:
        return self.size - 1

    @property
    def listed(self) -> str:
        return ", ".join(self.states)

    def find(self, grade: str | float) -> int | None:
        return self._positions.get(grade_key(grade))

    def position(self, grade: str) -> int:
        position = self.find(grade)
        if position is None:
            raise WearlineError(f'"{grade}" is not one of the states ({self.listed}).')
        return position

    def move(self, text: str) -> Move:
        """Reads `FROM-TO`. A state's own name may hold hyphens, so each is tried in turn."""
        for cut in (at for at, letter in enumerate(text) if letter == "-"):
            origin, end = self.find(text[:cut]), self.find(text[cut + 1 :])
            if origin is not None and end is not None and origin != end:
                return origin, end
        raise WearlineError(
            f'The transition "{text.strip()}" does not join two of the states ({self.listed}). '
            f"Write it like {self.text((0, 1))}."
        )

    def allowed_move(self, text: str) -> Move:
        move = self.move(text)
        if move not in self.moves:
            raise WearlineError(
                f"A rate is typed for {self.text(move)}, which is not an allowed transition. "
                "Allow it, or remove the rate."
            )
        return move

    def text(self, move: Move) -> str:
        return f"{self.states[move[0]]}-{self.states[move[1]]}"

    def arrow(self, move: Move) -> str:
        return f"{self.states[move[0]]} → {self.states[move[1]]}"

    def short_arrow(self, move: Move) -> str:
        """`5 → 4` for `5 Excellent → 4 Good`, where every state starts with its own number."""
        heads = [state.split()[0] for state in self.states]
        if len(set(heads)) < self.size or None in map(as_number, heads):
            return self.arrow(move)
        return f"{heads[move[0]]} → {heads[move[1]]}"
