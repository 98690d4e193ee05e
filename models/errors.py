"""The one error that users are meant to read."""


class WearlineError(ValueError):
    """Bad input or an impossible request. The message is a sentence that a user can act on."""
