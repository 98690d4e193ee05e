"""Each kind's fitted wear model, kept in the store so that a restart does not refit."""

import hashlib
from collections.abc import Iterable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

from wearline.data.settings.plant import Kind
from wearline.models.errors import WearlineError
from wearline.models.progress import Progress, no_progress
from wearline.models.wear.base import Limit, Lives, WearFit, WearOptions
from wearline.models.wear.limits import NoTrend, TooFewReadings
from wearline.models.wear.registry import FIT_VERSION, fit_wear, restore_fit
from wearline.services.lives import kind_lives, kind_revision
from wearline.services.outlook import OutlookStatus
from wearline.services.view import View


@dataclass(frozen=True)
class KindFit:
    """A fit, or the sentence that says why there is none."""

    fit: WearFit | None
    problem: str = ""
    status: OutlookStatus = "ok"


def has_wear_model(kind: Kind) -> bool:
    return kind.model != "markov" and (kind.signal is not None or kind.source != "readings")


def kind_limit(kind: Kind) -> Limit | None:
    return None if kind.limit is None else Limit(kind.limit, kind.limit_spread)


def kind_options(kind: Kind) -> WearOptions:
    model = "auto" if kind.model == "markov" else kind.model
    return WearOptions(model, kind.shape, kind.plain, kind.direction, kind.resolution)


def lives_digest(lives: Lives, *more: object) -> str:
    """Names exactly these inputs, for `Store.result`."""
    digest = hashlib.sha256(repr((FIT_VERSION, more)).encode())
    for life in lives:
        digest.update(repr((life.asset, life.failed, life.ages.size)).encode())
        digest.update(life.ages.tobytes())
        digest.update(life.levels.tobytes())
    return digest.hexdigest()


def kind_fit(
    view: View, kind_name: str, options: WearOptions | None = None, progress: Progress = no_progress
) -> KindFit:
    """The kind's own model, or another one for comparison."""
    kind = view.plant.kind(kind_name)
    chosen = options or kind_options(kind)

    def compute(view: View, progress: Progress) -> KindFit:
        stored = _start(view, kind_name, chosen, progress).result()
        return KindFit(restore_fit(stored["fit"])) if stored["fit"] else KindFit(**stored)

    question = ("fit", kind_name, chosen)
    title = f"Fitting the model for {kind_name}"
    return view.slow(question, kind_revision(view, kind_name), title, compute, progress)


def refit_together(view: View, kind_names: Iterable[str]) -> None:
    """Hand the executor all these kinds at once, so that its workers fit them side by side."""
    if view.workspace.executor is None:
        return
    for name in kind_names:
        if has_wear_model(kind := view.plant.kind(name)):
            _start(view, name, kind_options(kind), no_progress)


def _start(view: View, kind_name: str, options: WearOptions, progress: Progress) -> Future:
    def start() -> Future:
        lives, limit = kind_lives(view, kind_name), kind_limit(view.plant.kind(kind_name))
        key = (f"fit/{kind_name}/{options.model}", lives_digest(lives, limit, options))
        stored, executor = view.store.result(*key), view.workspace.executor
        if stored is None and executor is not None:
            future = executor.submit(fit_task, lives, limit, options)
        else:
            future = Future()
            future.set_result(stored or fit_task(lives, limit, options, progress))
        if stored is None:
            future.add_done_callback(lambda done: view.store.keep_result(*key, done.result()))
        return future

    return view.cached(("fitting", kind_name, options), kind_revision(view, kind_name), start)


def fit_task(
    lives: Lives, limit: Limit | None, options: WearOptions, progress: Progress = no_progress
) -> dict[str, Any]:
    """The work that an executor does. It needs no store, and gives plain JSON data."""
    try:
        return {"fit": fit_wear(lives, limit, options, progress).to_json()}
    except WearlineError as error:
        causes = {TooFewReadings: "too_few_readings", NoTrend: "no_trend"}
        return {"fit": None, "problem": str(error), "status": causes.get(type(error), "no_fit")}
