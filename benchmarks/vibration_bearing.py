"""Forecast error on PRONOSTIA bearing 1_1 and on simulated bearings, with only the past visible.

Ranking, fusion and limit are all learned again from the snapshots up to that time.
"""

import numpy as np
from timing import PUBLIC_DATA

from wearline.cli.output import print_table
from wearline.models.vibration.features import amplified, features
from wearline.models.vibration.fusion import early_level, learn_fusion
from wearline.models.wear.base import Life, Limit, WearOptions
from wearline.models.wear.limits import NoTrend
from wearline.models.wear.registry import fit_wear
from wearline.services.vibration.features import feature_table
from wearline.services.vibration.forecasts import MODELS, fit_indicator
from wearline.services.vibration.indicator import ASSUMED_GROWTH

SHARES = (0.5, 0.7, 0.9)
RIG_STOP_G = 20.0
BEFORE_THE_JUMP = 4.0
"""This bearing's RMS had grown about so much when, in the last 2 % of its life, it jumped."""
LABELS = {**MODELS, "auto": "Automatic"}
GROWTHS = {
    "exponential": lambda used: 10**used,
    "quiet, then exponential": lambda used: 100 ** max(used - 0.5, 0),
    "cubic": lambda used: 1 + 9 * used**3,
    "linear": lambda used: 1 + 9 * used,
}
"""RMS by the share of life used. Each ends at 10 times its start."""
SIMULATED_LIVES, SIMULATED_END = 10, 80


def limits(fusion, past, whole):
    early = early_level([past])
    return {
        "10 × early level (default)": fusion.level(amplified(early, ASSUMED_GROWTH)),
        "4 × early level (hindsight)": fusion.level(amplified(early, BEFORE_THE_JUMP)),
        "peak of 20 g": fusion.level_at(early, "peak", RIG_STOP_G),
        "final level (hindsight)": fusion.indicator(whole)[-1],
    }


def errors(life, limit, model, offset, end):
    """Of the 5, 50 and 95 % end, as shares of the life; None with no forecast."""
    if model == "auto":
        try:
            forecast = fit_wear([life], Limit(limit), WearOptions(direction="up")).forecast(life)
        except NoTrend:
            return None
    else:
        forecast = fit_indicator([life], Limit(limit), model, offset).forecast(life)
    if forecast.lifetime is None:
        return None
    return (life.ages[-1] + forecast.lifetime.quantile([0.05, 0.5, 0.95])) / end - 1


def error_text(found):
    if found is None:
        return "no trend"
    return f"{100 * found[1]:+.0f} %{'' if found[0] <= 0 <= found[2] else ' *'}"


def pronostia():
    table = feature_table([PUBLIC_DATA / "bearing/bearing1_1"], "5")
    hours = np.array([int(name[4:9]) - 1 for name in table.files]) * 10 / 3600
    rows = []
    for share in SHARES:
        past = table.values[hours <= share * hours[-1]]
        fusion = learn_fusion([past], [False])
        life = Life("1_1", hours[: len(past)], fusion.indicator(past))
        for rule, limit in limits(fusion, past, table.values).items():
            found = (errors(life, limit, model, fusion.offset, hours[-1]) for model in LABELS)
            rows.append([rule, f"{100 * share:.0f} %", *map(error_text, found)])
    print_table(["Limit", "At", *LABELS.values()], sorted(rows))
    print("(median end − true end) / life. A star marks a true end outside the 90 % range.")


def simulated_errors(growth, seed):
    """By model, at 70 % of a life of noise whose level scatters by 4 %. The limit is known."""
    rng, ages = np.random.default_rng(seed), np.arange(0.7 * SIMULATED_END + 1)
    sizes = [growth(age / SIMULATED_END) * rng.lognormal(0, 0.04) for age in ages]
    past = np.array([features(rng.normal(0, size, 1024)) for size in sizes])
    fusion = learn_fusion([past], [False])
    life = Life("Simulated", ages, fusion.indicator(past))
    limit = fusion.level_at(early_level([past]), "rms", growth(1.0))
    return [errors(life, limit, model, fusion.offset, SIMULATED_END) for model in LABELS]


def summary(by_life):
    found = np.array([(np.inf,) * 3 if one is None else one for one in by_life])
    held = np.sum((found[:, 0] <= 0) & (found[:, 2] >= 0))
    return f"{100 * np.median(np.abs(found[:, 1])):.0f} % ({held})"


def simulated():
    rows = []
    for name, growth in GROWTHS.items():
        by_life = [simulated_errors(growth, seed) for seed in range(SIMULATED_LIVES)]
        rows.append([name, *map(summary, zip(*by_life, strict=True))])
    print_table(["Simulated growth", *LABELS.values()], rows)
    print(f"Median error at 70 % (and how many of {SIMULATED_LIVES} ranges held the true end).")


if __name__ == "__main__":
    simulated()
    if PUBLIC_DATA.is_dir():
        pronostia()
