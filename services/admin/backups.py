"""Backing a plant up and restoring it, both safe while it is being served."""

import shutil
import tempfile
from contextlib import closing
from pathlib import Path

from wearline.data.store import backup
from wearline.data.store.store import Store
from wearline.models.errors import WearlineError
from wearline.services.roles import LOCAL_USER


def back_up(database: str, target: Path) -> None:
    with closing(Store.open(database, create=False)) as store:
        backup.back_up(store.engine, target)


def restore(source: Path, database: str) -> Path | None:
    """Replace the plant with a backup. What it held is first saved, at the path returned."""
    with tempfile.TemporaryDirectory() as scratch:
        # An older backup is upgraded as it is opened, so that is done to a copy.
        copy = Path(scratch) / source.name
        try:
            shutil.copyfile(source, copy)
            opened = Store.open(copy, create=False)
        except OSError as error:
            raise WearlineError(f"{source} cannot be read: {error.strerror}.") from None
        except WearlineError as error:
            raise WearlineError(str(error).replace(str(copy), str(source))) from None
        with closing(opened), closing(Store.open(database)) as store:
            used = store.revisions()["store"] > 0
            kept = backup.keep_copy(store.engine, "before-restore") if used else None
            backup.replace_contents(opened.engine, store.engine)
            with store.write(LOCAL_USER.name) as transaction:
                transaction.record("restore", "backups", source.name)
    return kept
