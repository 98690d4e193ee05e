"""The demo's simulated gearbox waveforms, taken through the same chain as a user's."""

import numpy as np

from wearline.data.demo import TRAINS, Demo, gearboxes
from wearline.data.settings.plant import Kind
from wearline.data.settings.vibration import Vibration
from wearline.data.store.transaction import Transaction
from wearline.models.timescale import to_date
from wearline.services.vibration import indicator, snapshots


def add_gearboxes(transaction: Transaction, demo: Demo) -> None:
    kind = gearboxes.KIND
    setting = transaction.settings(Vibration)[kind]
    source = transaction.begin_import("Simulated gearbox waveforms")
    lives = []
    for train in TRAINS:
        asset, times, rows = f"{kind} {train}", [], []
        for time, channels in gearboxes.waveforms(demo, train):
            data, details = snapshots.packed(
                gearboxes.CHANNELS, list(channels), rate=gearboxes.RATE, dated=True
            )
            name = f"Simulated {to_date(time)}"
            transaction.add_blob(source, asset, snapshots.COLLECTION, name, time, data, details)
            times.append(time)
            rows.append(details["features"][setting.channel - 1])
        levels = [row[snapshots.RMS] for row in rows]
        snapshots.add_levels(transaction, source, asset, times, levels, True, setting.unit)
        lives.append(snapshots.FeatureLife(asset, np.array(times), np.array(rows), ended=False))
    transaction.save(kind, indicator.as_vibration_kind(transaction.settings(Kind)[kind]))
    indicator.save_learned(transaction, kind, setting, lives)
    indicator.save_limit(transaction, kind, "growth", gearboxes.LIMIT_GROWTH)
