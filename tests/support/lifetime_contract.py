"""What every Lifetime must satisfy. Each model's tests pass their lifetimes through it."""

import numpy as np
from scipy.integrate import simpson

from wearline.models.lifetime import SHARED_DRAWS


def check_lifetime(life, tolerance=2e-3):
    middle = 1 - life.p_reached - life.p_never
    assert life.cdf(-1.0) == 0
    assert np.isclose(life.cdf(0.0), life.p_reached)
    assert np.isclose(life.sf(np.inf), life.p_never)
    assert life.quantile(life.p_reached) == 0
    if middle < 1e-9:
        return

    wanted = life.p_reached + middle * np.linspace(0.02, 0.98, 25)
    times = life.quantile(wanted)
    assert np.all(np.diff(times) > 0)
    np.testing.assert_allclose(life.cdf(times), wanted, atol=1e-6)

    wide = times[12] * np.geomspace(1e-9, 1e9, 200)
    cdf = life.cdf(wide)
    assert np.all(np.diff(cdf) >= -1e-9)
    assert np.all((cdf >= life.p_reached - 1e-9) & (cdf <= 1 - life.p_never + 1e-9))
    np.testing.assert_allclose(cdf + life.sf(wide), 1, atol=1e-9)
    assert np.all(np.isfinite(life.pdf(wide)))
    assert not np.isnan(life.hazard(wide)).any()
    np.testing.assert_allclose(life.hazard(times), life.pdf(times) / (1 - wanted), rtol=1e-3)

    pieces = np.linspace(times[:-1], times[1:], 33, axis=1)
    mass = simpson(life.pdf(pieces), x=pieces, axis=1)
    np.testing.assert_allclose(np.cumsum(mass), wanted[1:] - wanted[0], atol=tolerance)

    sample = life.sample(np.random.default_rng(1), 2000)
    np.testing.assert_allclose((sample[:, None] <= times).mean(axis=0), wanted, atol=0.045)
    capped = np.minimum(sample, times[-1])
    assert abs(life.mean(times[-1]) - capped.mean()) <= 4 * capped.std() / 2000**0.5 + 1e-12
    if life.p_never > 0:
        assert life.mean() == np.inf

    per_draw = life.cdf_per_draw(times)
    assert per_draw.shape in {(1, 25), (SHARED_DRAWS, 25)}
    np.testing.assert_allclose(per_draw.mean(axis=0), wanted, atol=10 * tolerance)
