"""Why a service gave no answer. Importing this loads no network code."""

from engine.base.errors import PhrasewellError


class ServiceFault(PhrasewellError):
    """A request failed. `reason` is a few words that follow the service's name: "timed out"."""

    def __init__(self, service: str, reason: str, status: int = 0, body: bytes = b"") -> None:
        super().__init__(f"{service}: {reason}.")
        self.service = service
        self.reason = reason
        self.status = status
        """The HTTP status, or 0 if there was none."""
        self.body = body
        """The start of an error reply, in which many services explain themselves."""

    def __reduce__(self) -> tuple[type["ServiceFault"], tuple[str, str, int, bytes]]:
        return type(self), (self.service, self.reason, self.status, self.body)


class SwitchedOff(ServiceFault):
    """The translator has not allowed requests to this service, so nothing was sent."""
