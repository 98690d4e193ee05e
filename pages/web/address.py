"""Where the app is reached, which decides whether it needs a login."""

from dataclasses import dataclass
from ipaddress import ip_address
from urllib.parse import urlsplit

from wearline.models.errors import WearlineError

_USUAL_PORTS = {"http": ":80", "https": ":443"}


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ip_address(host or "").is_loopback
    except ValueError:
        return False


@dataclass(frozen=True)
class Address:
    """`host` is what the server listens on, and `url` what users type to reach its proxy."""

    host: str = "127.0.0.1"
    url: str | None = None

    def __post_init__(self) -> None:
        if self.url is not None and not self.url.startswith(("http://", "https://")):
            raise WearlineError("--url must be a whole address, as in https://example.org/wear/.")

    @property
    def local(self) -> bool:
        """Whether only this machine can reach the app."""
        return self.url is None and is_loopback(self.host)

    @property
    def origin(self) -> str | None:
        """As a browser writes it in the Origin header."""
        if self.url is None:
            return None
        parts = urlsplit(self.url)
        return f"{parts.scheme}://{parts.netloc.lower().removesuffix(_USUAL_PORTS[parts.scheme])}"

    @property
    def prefix(self) -> str:
        """Starts and ends with a slash."""
        return urlsplit(self.url or "").path.rstrip("/") + "/"

    @property
    def secure(self) -> bool:
        return (self.url or "").startswith("https:")
