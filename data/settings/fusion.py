"""The signals from which a kind's wear is fused."""

from typing import Self

from pydantic import Field, model_validator

from wearline.data.settings.base import Setting


class FusedSignals(Setting):
    """`signals` are freed of the operating `conditions`, and then fused into one indicator.

    It is used where the kind's `source` is `fusion`.
    """

    section = "fusion"
    named_after = "kinds"

    signals: tuple[str, ...] = Field(min_length=1, max_length=200)
    conditions: tuple[str, ...] = Field(default=(), max_length=20)

    @model_validator(mode="after")
    def _each_is_named_once(self) -> Self:
        names = [*self.signals, *self.conditions]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f'"{twice[0]}" can be a signal or an operating condition, but once')
        return self
