"""UDC-based PNC as blocks. All take one `pnc.Udc`, and users count from 0."""

from collections.abc import Sequence

from .. import _native
from ..support import checks
from ..udc.configuration import Udc
from .coding import LENGTH_KEY


def _checked(link: Udc) -> Udc:
    return checks.instance("link", link, Udc)


class udc_mapper(_native.udc_mapper):
    """A user's transmitter: `link.bits[user]` bits a frame in, `link.n` symbols out."""

    def __init__(self, link: Udc, user: int, length_key: str = LENGTH_KEY) -> None:
        super().__init__(_checked(link)._format, link.check_user(user))
        self.set_length_key(length_key)


class udc_relay(_native.udc_relay):
    """Inputs: y and each user's gain. Output: the broadcast, `link.length` symbols a frame."""

    def __init__(self, link: Udc, length_key: str = LENGTH_KEY) -> None:
        super().__init__(_checked(link)._format)
        self.set_length_key(length_key)


class udc_end(_native.udc_end):
    """A user's receiver. Inputs: y, h and its own bits. Outputs: the bits of each of `senders`,
    by default all other users."""

    def __init__(
        self, link: Udc, user: int, senders: Sequence[int] = (), length_key: str = LENGTH_KEY
    ) -> None:
        others = [other for other in range(_checked(link).users) if other != user]
        self.senders = [link.check_user(sender) for sender in senders] or others
        super().__init__(link._format, link.check_user(user), self.senders)
        self.set_length_key(length_key)
