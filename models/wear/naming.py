"""A default model's parameters under their textbook names, in the user's units."""

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.estimates import Parameter
from wearline.models.wear import pooled
from wearline.models.wear.design import Design
from wearline.models.wear.frame import Frame, Series
from wearline.models.wear.optimise import maximise
from wearline.models.wear.posterior import Posterior, log_likelihoods
from wearline.models.wear.shapes import SHAPE_PARAMETERS, Clock

_MEANINGS = pooled.MEANINGS | {
    "alpha": "How alike the assets are: their paces differ by about 1 / √alpha",
    "spread": "How much the assets differ in pace: 0.2 is about 20 %",
    "coupling": "How scatter grows with an asset's pace: 0 not at all, 1 in proportion",
    "noise": "Standard deviation of a reading's error; a share of the level in a geometric model",
    "bend": "How much the assets differ in their exponent of age: 0.2 is about 20 %",
    "stretch": "How much the assets differ in how fast they run through the shape",
    "feedback": "The rate of wear grows as this power of the level",
}


def named(design: Design, frame: Frame, points: Floats) -> dict[str, Floats]:
    """The value of each parameter at each row of `points`, for the kind's typical asset."""
    values = {name: value.ravel() for name, value in design.values(points).items()}
    shape = {name: values.pop(name) for name in SHAPE_PARAMETERS[design.shape]}
    per_clock = 1 / Clock(design.shape, **shape).elapsed(frame.opened, 1 - frame.opened)
    if design.shape == "sinh":
        shape = {"a": shape["a"] / frame.age_unit, "m": shape["m"] * frame.age_unit}
    else:
        per_clock = per_clock * frame.age_unit ** -shape.get("u", 1.0)

    geometric = design.model == "gbm"
    unit, white = (frame.log_rise, frame.log_white) if geometric else (frame.rise, frame.white)
    pace = values.pop("pace")
    if design.exact:
        c = values.pop("smoothness")
        first = {"c": c * per_clock, "b": c / pace / unit, "alpha": values.pop("spread") ** -2}
        return first | shape | values
    sigma = values.pop("sigma")
    values["noise"] = np.sqrt((values["noise"] * unit) ** 2 + white)
    if design.model == "gamma":
        return {"c": (pace / sigma) ** 2 * per_clock, "b": pace / sigma**2 / unit} | shape | values
    sigma = sigma * unit * np.sqrt(per_clock)
    mu = frame.sign * pace * unit * per_clock + geometric * sigma**2 / 2
    return {"mu": mu, "sigma": sigma} | shape | values


def estimates(
    posterior: Posterior, frame: Frame, series: Series
) -> tuple[Floats, tuple[Parameter, ...], float]:
    """The reported point, its parameters with their intervals, and its log-likelihood.

    That is the posterior's mode, but the maximum of the likelihood where this has a closed form
    and a proper maximum, so that it can be checked against other software.
    """
    mode, design = posterior.mode, posterior.mode.design
    point, likelihood = mode.point, mode.log_likelihood
    if design.exact and not design.extra:
        peak = maximise(
            lambda points: log_likelihoods(design, frame, series, points).sum(axis=1),
            point,
            *design.bounds(frame),
            width=1e-3,
            steps=12,
        )
        if not peak.bounded.any() and np.all(
            np.abs(peak.point - point) < 2 * np.sqrt(np.diag(mode.covariance))
        ):
            point, likelihood = peak.point, peak.value
    everywhere = named(design, frame, posterior.points)
    parameters = []
    for name, (value,) in named(design, frame, point[None]).items():
        low, high = posterior.interval(everywhere[name])
        parameters.append(
            Parameter(
                name, float(value), min(low, float(value)), max(high, float(value)), _MEANINGS[name]
            )
        )
    return point, tuple(parameters), likelihood


def shift_for(design: Design, frame: Frame, point: Floats, name: str, value: float) -> Floats:
    """The change of `point` that brings the parameter `name` as near as it can come to `value`.

    A parameter of the shape moves with the wear over the watched ages held, so that it bends
    the curve rather than scaling it by a power of the age.
    """
    pulls = {
        "c": {"pace": 1.0, "smoothness": 1.0, "sigma": 0.5},
        "b": {"pace": 1.0, "sigma": 1.0},
        "alpha": {"spread": 1.0},
        "mu": {"pace": 1.0},
    }.get(name, {name: 1.0})
    way = np.array([pulls.get(own, 0.0) for own in design.names])
    lengths = np.linspace(-6, 6, 2401)
    low, high = design.bounds(frame)
    if way.sum() == 1:
        at = int(way.argmax())
        lengths = np.clip(lengths, min(low[at] - point[at], 0), max(high[at] - point[at], 0))
    reached = named(design, frame, point + lengths[:, None] * way)[name]
    order = np.argsort(reached)
    return way * np.interp(value, reached[order], lengths[order])
