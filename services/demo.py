"""Building the demo plant, once a day."""

import importlib
import logging
import os
import pkgutil
from datetime import date
from importlib.metadata import version
from pathlib import Path

from wearline.data import demo
from wearline.data.demo import plant
from wearline.data.home import home
from wearline.data.settings.plant import Simulated
from wearline.data.store.store import Store
from wearline.services.vibration.demo import add_gearboxes

log = logging.getLogger(__name__)


def open_demo(today: date) -> Store:
    """Today's demo, with whatever was saved in it today. Earlier days' are deleted."""
    path = home() / f"demo-{version('wearline')}-{today}.db"
    if not path.exists():
        log.info("Simulating the demo plant")
        partial = path.with_suffix(f".{os.getpid()}.partial")
        build_demo(partial, today)
        partial.replace(path)
        for old in home().glob("demo-*-????-??-??.*"):
            if str(today) not in old.name:
                old.unlink(missing_ok=True)
    return Store.open(path)


def build_demo(path: Path, today: date) -> None:
    """Every module of `data.demo` adds its part through `populate`, the plant's own first."""
    names = (f"{demo.__name__}.{module.name}" for module in pkgutil.iter_modules(demo.__path__))
    parts = sorted(map(importlib.import_module, names), key=lambda module: module is not plant)
    store = Store.open(path)
    try:
        with store.write("simulation") as transaction:
            transaction.save("", Simulated(built=today, version=version("wearline")))
            for part in parts:
                part.populate(transaction, demo.Demo(today))
            add_gearboxes(transaction, demo.Demo(today))
    finally:
        store.close()
