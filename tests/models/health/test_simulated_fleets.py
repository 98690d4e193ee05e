"""Quick, seeded versions of benchmarks/health_simulated.py."""

import runpy
from pathlib import Path

import numpy as np

study = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks" / "health_simulated.py"))


def test_healthy_machines_raise_about_the_wanted_alarms_and_no_more():
    assert 2 <= np.mean([study["healthy_rate"](seed, "plain", 4) for seed in range(12)]) <= 4.5


def test_compensation_at_least_halves_the_false_alarms_for_the_same_faults_caught():
    plain, compensated = (
        study["score_catching"](study["fleet"](0, way, fault_rise=8), share=0.8)
        for way in ("plain", "load and ambient")
    )
    assert compensated.caught >= plain.caught >= 9
    assert compensated.confusion.fp <= plain.confusion.fp / 2
