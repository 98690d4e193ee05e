"""Forecast error on PRONOSTIA bearing 1_1, with only the past visible at each forecast.

Ranking, fusion and limit are all learned again from the snapshots up to that time.
"""

import numpy as np
from timing import PUBLIC_DATA

from wearline.cli.output import print_table
from wearline.models.vibration.features import NAMES
from wearline.models.vibration.fusion import early_level, learn_fusion
from wearline.models.wear.base import Life, Limit, WearOptions
from wearline.models.wear.limits import NoTrend
from wearline.models.wear.registry import fit_wear
from wearline.services.vibration.features import feature_table
from wearline.services.vibration.forecasts import MODELS, fit_indicator
from wearline.services.vibration.indicator import ASSUMED_GROWTH

SHARES = (0.5, 0.7, 0.9)
RIG_STOP_G = 20.0


def limits(fusion, past, whole):
    early = early_level([past])
    return {
        "10 × early level": fusion.level_at(
            early, "rms", ASSUMED_GROWTH * early[NAMES.index("rms")]
        ),
        "peak of 20 g": fusion.level_at(early, "peak", RIG_STOP_G),
        "final level (hindsight)": fusion.indicator(whole)[-1],
    }


def error_text(life, limit, model, offset, end):
    if model == "auto":
        try:
            forecast = fit_wear([life], Limit(limit), WearOptions(direction="up")).forecast(life)
        except NoTrend:
            return "no trend"
    else:
        forecast = fit_indicator([life], Limit(limit), model, offset).forecast(life)
    if forecast.lifetime is None:
        return forecast.status.value.replace("_", " ")
    low, median, high = life.ages[-1] + forecast.lifetime.quantile([0.05, 0.5, 0.95])
    return f"{100 * (median - end) / end:+.0f} %{'' if low <= end <= high else ' *'}"


def main():
    table = feature_table([PUBLIC_DATA / "bearing/bearing1_1"], "5")
    hours = np.array([int(name[4:9]) - 1 for name in table.files]) * 10 / 3600
    models, rows = {"auto": "Automatic", **MODELS}, []
    for share in SHARES:
        past = table.values[hours <= share * hours[-1]]
        fusion = learn_fusion([past], [False])
        life = Life("1_1", hours[: len(past)], fusion.indicator(past))
        print(f"At {share:.0%}: fused {', '.join(fusion.weights)}; level {life.levels[-1]:.3g}")
        for rule, limit in limits(fusion, past, table.values).items():
            errors = [error_text(life, limit, model, fusion.offset, hours[-1]) for model in models]
            rows.append([rule, f"{100 * share:.0f} %", f"{limit:.3g}", *errors])
    print_table(["Limit", "At", "Level", *models.values()], sorted(rows))
    print("(median end − true end) / life. A star marks a true end outside the 90 % range.")


if __name__ == "__main__":
    main()
