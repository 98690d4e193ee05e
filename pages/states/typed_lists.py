"""Lists that users type into one field."""

from wearline.models.errors import WearlineError


def words(text: str | None) -> list[str]:
    return [part.strip() for part in (text or "").split(",") if part.strip()]


def numbers(text: str | None, what: str) -> list[float]:
    try:
        return [float(part.replace("−", "-")) for part in words(text)]
    except ValueError:
        raise WearlineError(f"{what} must be numbers between commas, such as 2, 4.5, 10.") from None
