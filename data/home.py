"""The folder where Wearline keeps the demo and, with no `--db`, the user's own plant."""

import os
from pathlib import Path

import platformdirs

from wearline.models.errors import WearlineError


def home() -> Path:
    chosen = os.environ.get("WEARLINE_HOME")
    folder = Path(chosen or platformdirs.user_data_dir("wearline", appauthor=False)).absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WearlineError(
            f"{folder} cannot be created: {error.strerror}. Set WEARLINE_HOME to another folder."
        ) from None
    return folder
