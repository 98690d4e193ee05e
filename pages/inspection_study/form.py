"""The study's inputs: drawing them, and reading them back."""

from enum import StrEnum
from typing import Any

from dash import html

from wearline.components.controls import field, number_input, query_select, text_input
from wearline.components.layout import hint, toolbar
from wearline.models.errors import WearlineError
from wearline.models.states.plans import Plan
from wearline.models.states.scale import Scale
from wearline.models.states.truths import GammaTruth, MarkovTruth, Truth
from wearline.pages.states.typed_lists import numbers, words
from wearline.services.states.study import Study

MODELS = {"gamma": "Gamma process", "markov": "Markov states"}


class Fields(StrEnum):
    C = "study-c"
    B = "study-b"
    U = "study-u"
    LIMIT = "study-limit"
    STATES = "study-states"
    TRANSITIONS = "study-transitions"
    RATES = "study-rates"
    ASSETS = "study-assets"
    DURATION = "study-duration"
    INTERVAL = "study-interval"
    START = "study-start"
    REPEATS = "study-repeats"
    SEED = "study-seed"


def first_values(truth: Truth) -> dict[str, Any]:
    """The model's parameters, and a plan that suits the length of its life."""
    life = float(truth.medians[0])
    interval = _rounded(life / 12, 1)
    values: dict[str, Any] = {
        Fields.ASSETS: 20,
        Fields.INTERVAL: interval,
        Fields.DURATION: _rounded(interval * round(1.4 * life / interval)),
        Fields.START: _rounded(interval * round(0.4 * life / interval)),
        Fields.REPEATS: 100,
        Fields.SEED: 1,
    }
    if isinstance(truth, GammaTruth):
        given = {Fields.C: truth.c, Fields.B: truth.b, Fields.U: truth.u, Fields.LIMIT: truth.limit}
        values |= {id: value and _rounded(value) for id, value in given.items()}
    elif isinstance(truth, MarkovTruth):
        scale = truth.scale
        stepwise = scale == Scale.of(scale.states)
        values[Fields.STATES] = ", ".join(scale.states)
        values[Fields.TRANSITIONS] = "" if stepwise else ", ".join(map(scale.text, scale.moves))
        values[Fields.RATES] = ", ".join(f"{rate:.3g}" for rate in truth.rates)
    return dict.fromkeys(Fields) | values


def controls(values: dict[str, Any], source: str, sources: dict[str, str], unit: str) -> list[Any]:
    """Both models' fields are always there, so that one callback serves both.

    They report on Enter or on leaving them: after a delay, a quick click would miss the change.
    """

    def number(label: str, id: Fields, width: int = 110, **props: Any) -> Any:
        return field(label, number_input(id, values[id], debounce=True, **props), width=width)

    def text(label: str, id: Fields, width: int, **props: Any) -> Any:
        return field(label, text_input(id, values[id], debounce=True, **props), width=width)

    gamma = [
        toolbar(
            number("c (smoothness)", Fields.C),
            number("b (rate)", Fields.B),
            number("u (power of age)", Fields.U, placeholder="steady"),
            number("Wear to the limit", Fields.LIMIT),
        ),
        hint(f"The mean wear at an age of t {unit} is c·t^u / b."),
    ]
    markov = toolbar(
        text("States, from best to failed", Fields.STATES, 232),
        text("Transitions", Fields.TRANSITIONS, 232, placeholder="one state at a time"),
        text(f"Their rates: 1 over the mean stay in {unit}", Fields.RATES, 476),
    )
    is_gamma = source.startswith("gamma")
    return [
        field("Model", query_select("model", sources, source), width=476),
        html.Div(gamma, hidden=not is_gamma),
        html.Div(markov, hidden=is_gamma),
        toolbar(
            number("Assets", Fields.ASSETS),
            number(f"Followed ({unit})", Fields.DURATION),
            number(f"Interval ({unit})", Fields.INTERVAL),
            number(f"Late start ({unit})", Fields.START),
            number("Repeats", Fields.REPEATS),
            number("Random seed", Fields.SEED),
        ),
    ]


def study_of(model: str, values: dict[str, Any]) -> Study:
    def number(id: Fields, what: str) -> float:
        if not isinstance(values[id], int | float):
            raise WearlineError(f"Give a number for {what}.")
        return float(values[id])

    def whole(id: Fields, what: str) -> int:
        if number(id, what) < 0 or values[id] % 1:
            raise WearlineError(f"Give a whole number, 0 or more, for {what}.")
        return int(values[id])

    truth: Truth
    if model == "gamma":
        limit = number(Fields.LIMIT, "the wear to the limit")
        truth = GammaTruth(number(Fields.C, "c"), number(Fields.B, "b"), limit, values[Fields.U])
    else:
        scale = Scale.of(words(values[Fields.STATES]), words(values[Fields.TRANSITIONS]))
        truth = MarkovTruth(scale, tuple(numbers(values[Fields.RATES], "The rates")))
    plan = Plan(
        whole(Fields.ASSETS, "the assets"),
        number(Fields.DURATION, "how long they are followed"),
        number(Fields.INTERVAL, "the interval"),
        start=number(Fields.START, "the late start"),
    )
    return Study(truth, plan, whole(Fields.REPEATS, "the repeats"), whole(Fields.SEED, "the seed"))


def _rounded(value: float, digits: int = 4) -> float:
    return float(f"{value:.{digits}g}")
