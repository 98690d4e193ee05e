"""A fit's summary as stored data, and with parameters moved."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from wearline.models.errors import WearlineError
from wearline.models.estimates import Parameter
from wearline.models.strict_json import strict
from wearline.models.wear.base import Candidate, FitSummary, Limit, WearOptions


def summary_to_json(summary: FitSummary) -> dict[str, Any]:
    return strict(asdict(summary))


def summary_from_json(data: Mapping[str, Any]) -> FitSummary:
    rebuilt = {
        "limit": Limit(**data["limit"]) if data["limit"] else None,
        "parameters": tuple(Parameter(**item) for item in data["parameters"]),
        "candidates": tuple(
            Candidate(**{**item, "options": WearOptions(**item["options"])})
            for item in data["candidates"]
        ),
        "warnings": tuple(data["warnings"]),
    }
    return FitSummary(**{**data, **rebuilt})


def with_values(summary: FitSummary, values: Mapping[str, float]) -> FitSummary:
    """`summary` with the named parameters moved; the likelihood no longer applies."""
    known = [parameter.name for parameter in summary.parameters]
    for name, value in values.items():
        if name not in known:
            raise WearlineError(f"This model has no parameter {name}. It has {', '.join(known)}.")
        if not np.isfinite(value):
            raise WearlineError(f"The parameter {name} must be a number.")
    moved = tuple(replace(p, value=float(values.get(p.name, p.value))) for p in summary.parameters)
    return replace(summary, parameters=moved, log_likelihood=None)
