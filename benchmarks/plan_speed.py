"""How long a plan and the advisories take, once the forecasts are made. All in CPU time."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from large_fleet import KINDS, build
from timing import best_times, print_ratios

from wearline.cli.output import print_table
from wearline.data.settings.planning import KindCosts, Plan, PlantCosts
from wearline.data.settings.plant import Kind
from wearline.data.settings.seasons import Failures, Season
from wearline.models.timescale import DAY
from wearline.services.advisories.register import advisories
from wearline.services.demo import build_demo
from wearline.services.fleet import fleet
from wearline.services.planning.drafts import saved_plan
from wearline.services.planning.plans import budget_curve, plan
from wearline.services.seasons.risks import season_risks
from wearline.services.view import View
from wearline.services.workspace import Workspace, utc_today


def seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def demo_rows(path: Path) -> list[tuple]:
    build_demo(path, utc_today())
    with Workspace.open(path) as workspace:
        fleet(workspace.view())

        def anew() -> View:
            """A changed repair time makes every assessment and plan stale, but no forecast."""
            with workspace.view().write() as transaction:
                old = transaction.settings(Failures)["Drive"]
                transaction.save("Drive", old.changed(repair_days=old.repair_days + 0.01))
            return workspace.view()

        draft = saved_plan(workspace.view())
        seasons, planned, curve = best_times(
            lambda: season_risks(anew()),
            lambda: plan(anew(), draft),
            lambda: budget_curve(anew(), draft),
            rounds=2,
            clock=time.process_time,
        )
    return [
        ("Demo plan, beside one season assessment", planned, seasons, "≤ 20, or shows progress"),
        ("Demo budget curve, beside the same", curve, seasons, "shows progress"),
    ]


def large_plant(path: Path, components: int, plain: bool) -> Workspace:
    """Trains of ten. Winter can spare a tenth of them, and summer half."""
    build(path, components, readings=20)
    workspace, trains = Workspace.open(path), components // KINDS
    with workspace.view().write() as transaction:
        transaction.save("Summer", Season(start="04-01", end="09-30", needs=trains // 2))
        transaction.save("", PlantCosts(shortfall_per_day=500))
        for place, (name, kind) in enumerate(list(transaction.settings(Kind).items())):
            transaction.save(name, kind.changed(model="wiener", shape="linear", plain=plain))
            transaction.save(name, Failures(repair_days=20 + 5 * place))
            costs = KindCosts(overhaul=50 + 20 * place, overhaul_days=5 + 2 * place, failure=600)
            transaction.save(name, costs)
    return workspace


def large_plans(path: Path) -> list[list[str]]:
    rows = []
    for draft in (Plan(crews=6), Plan(crews=6, goal="risk", budget=8000)):
        location = path.with_stem(draft.goal)
        with large_plant(location, 500, plain=False) as workspace:
            view = workspace.view()
            fleet(view)
            taken = seconds(lambda view=view, draft=draft: plan(view, draft))
            answer = plan(view, draft)
        case = f"Lowest {draft.goal}, " + ("with a budget" if draft.budget else "no budget")
        rows.append([case, f"{taken:.1f} s", "≤ 60 s", f"{len(answer.jobs)}", answer.verdict])
    return rows


def advisory_rows(path: Path) -> list[tuple]:
    with large_plant(path, 5000, plain=True) as workspace:

        def both() -> tuple[float, float]:
            forecasts = seconds(lambda: fleet(workspace.view()))
            return seconds(lambda: advisories(workspace.view())), forecasts

        first = both()
        with workspace.view().write() as transaction:
            source, now = transaction.begin_import("Feed"), workspace.view().now
            transaction.add_readings(source, "Part 0", "Wear", [now + DAY / 2], [9.0])
        return [
            ("Advisories of 5,000, beside their forecasts", *first, "in the background"),
            ("The same after one new reading", *both(), "in the background"),
        ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        print_ratios(demo_rows(Path(folder, "demo.db")) + advisory_rows(Path(folder, "5000.db")))
        print_table(
            ["500 components, 3 years", "Plan", "Target", "Jobs", "It says"],
            large_plans(Path(folder, "500.db")),
        )
