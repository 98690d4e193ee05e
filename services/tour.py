"""The story of the plant's most pressing component, told from the same answers as the pages."""

from dataclasses import dataclass, field

from wearline.models.errors import WearlineError
from wearline.models.money import money
from wearline.models.wording import count, percent, quantity
from wearline.services.fleet import fleet
from wearline.services.planning.drafts import saved_plan
from wearline.services.planning.plans import plan
from wearline.services.view import View


@dataclass(frozen=True)
class Stop:
    page: str
    title: str
    text: str
    query: dict[str, str] = field(default_factory=dict)


def stops(view: View) -> list[Stop]:
    """It follows the component whose overhaul removes the most risk."""
    answer, plant = plan(view, saved_plan(view)), fleet(view)
    if not answer.jobs:
        raise WearlineError(answer.reason)
    job, season = answer.main_jobs[0], answer.season.name
    standing = next(one for one in plant.standings if one.outlook.asset == job.asset)
    one = standing.outlook
    before, after = (o.chance(answer.headline) for o in (answer.nothing, answer.plan))
    asset, season_key = {"asset": job.asset}, str(answer.season.last_day)
    level = "" if one.level is None else f" It is now at {quantity(one.level, one.unit)}."
    return [
        Stop(
            "",
            "What needs attention?",
            f"Fleet watches {count(len(plant.standings), 'component')}, and only the abnormal ones "
            f"have colour. Follow {one.label}: it has a {percent(standing.chance or 0)} chance of "
            f"reaching its limit within {plant.horizons[one.scale.unit].text}.",
        ),
        Stop(
            "degradation",
            "Why that one?",
            f"The dots are the inspections of {one.label}, and the faint lines its sisters at the "
            f"same age.{level} The fan is the forecast from these readings: the limit is likely "
            f"{one.time_text(one.range[1], preposition=True)}.",
            asset,
        ),
        Stop(
            "seasons",
            "What does it mean for the plant?",
            "Every component's forecast goes into each season's fault tree. With no overhaul, the "
            f"chance of falling short in {season} is {before}. "
            f"Look for {one.label} among the causes.",
            asset | {"season": season_key},
        ),
        Stop(
            "plan",
            "What should be done?",
            f"The plan overhauls {one.label} from {job.dates}, when its train can be spared, for "
            f"{money(job.cost, answer.currency)}. The risk of {season} is then {after}. Drop the "
            "job to see the difference, or take the report to the meeting.",
            asset,
        ),
    ]
