"""Season risks from a Markov chain, for identical trains that fail at a constant rate.

The state is the number of trains that are down. This is exact with standby and repair crews.
"""

from dataclasses import dataclass, replace

import numpy as np

from wearline.models.arrays import Floats
from wearline.models.system.hazards import hazards_of
from wearline.models.system.system import Demand, SeasonRisk, System

_MOST_TRAINS = 200


@dataclass(frozen=True)
class TrainChain:
    """Rates are per day: of failure for a running train, and of repair for a crew."""

    system: System
    failure_rate: float
    repair_rate: float

    @classmethod
    def of(cls, system: System) -> "TrainChain | None":
        """None unless the chain describes the system exactly."""
        hazards = hazards_of(system)
        planned = system.outages or system.renewals or hazards.shocks
        if planned or any(period.demand.tree for period in system.periods):
            return None
        repairs = {one.repair_days for one in system.components}
        in_trains = sum(map(len, system.trains.values())) == len(system.components)
        if len(repairs) != 1 or not in_trains or len(system.trains) > _MOST_TRAINS:
            return None
        repair_days = repairs.pop()
        rates = np.array([table[0, 1] / hazards.days[1] for table in hazards.present])
        for tables in (hazards.present, hazards.new) if repair_days else (hazards.present,):
            for rate, table in zip(rates, tables, strict=True):
                if not np.allclose(table, rate * hazards.days, rtol=1e-7, atol=0):
                    return None
        totals = [rates[members].sum() for members in system.trains.values()]
        if not (totals[0] > 0 and np.allclose(totals, totals[0], rtol=1e-7, atol=0)):
            return None
        return cls(system, float(totals[0]), 1 / repair_days if repair_days else 0.0)

    def corrected(self, simulated: tuple[SeasonRisk, ...]) -> tuple[SeasonRisk, ...]:
        """With exact figures for all but `lost`: the chain does not tell components apart."""
        state = np.eye(len(self.system.trains) + 1)[0]
        unhurt, day = state, 0.0
        risks: list[SeasonRisk] = []
        for risk in simulated:
            period, enough = risk.period, self.system.spare(risk.period.demand) + 1
            between = _exponential(self._generator(Demand()) * (period.start - day))
            state, unhurt = state @ between, unhurt @ between
            generator, length = self._generator(period.demand), period.end - period.start
            absorbing = generator * (np.arange(state.size) < enough)[:, None]
            curve = self._absorbed(state, absorbing, enough, risk.days)
            state = state @ _exponential(generator * length)
            unhurt, day = unhurt @ _exponential(absorbing * length), period.end
            p_any = (risks[-1].p_any if risks else 0.0) + float(unhurt[enough:].sum())
            unhurt[enough:] = 0.0
            exact = replace(risk, p_shortfall=float(curve[-1]), p_any=min(p_any, 1.0), curve=curve)
            risks.append(replace(exact, available=state[::-1], error=0.0, any_error=0.0))
        return tuple(risks)

    def shortfall_by(self, demand: Demand, days: Floats) -> Floats:
        """Under one lasting demand, at evenly spaced `days` from 0."""
        generator, enough = self._generator(demand), self.system.spare(demand) + 1
        generator[enough:] = 0.0
        return self._absorbed(np.eye(len(generator))[0], generator, enough, days)

    def mean_life(self, demand: Demand) -> float:
        """The mean days to a shortfall: the sum of the mean times from j trains down to j + 1."""
        failures, repairs = (rates.tolist() for rates in self._rates(demand))
        total = step = 0.0
        for down in range(self.system.spare(demand) + 1):
            step = (1 + repairs[down] * step) / failures[down] if failures[down] else np.inf
            total += step
        return total

    def _rates(self, demand: Demand) -> tuple[Floats, Floats]:
        trains = len(self.system.trains)
        down = np.arange(trains + 1)
        most_running = trains - self.system.spare(demand) if demand.standby else trains
        running, crews = np.minimum(trains - down, most_running), self.system.crews or trains
        return running * self.failure_rate, np.minimum(down, crews) * self.repair_rate

    def _generator(self, demand: Demand) -> Floats:
        failures, repairs = self._rates(demand)
        return np.diag(failures[:-1], 1) + np.diag(repairs[1:], -1) - np.diag(failures + repairs)

    @staticmethod
    def _absorbed(state: Floats, generator: Floats, enough: int, days: Floats) -> Floats:
        step, curve = _exponential(generator * (days[1] - days[0])), []
        for _ in days:
            curve.append(state[enough:].sum())
            state = state @ step
        return np.minimum(curve, 1.0)


def _exponential(matrix: Floats) -> Floats:
    from scipy.linalg import expm

    return np.maximum(expm(matrix), 0.0)
