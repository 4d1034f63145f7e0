"""The speed of the UDC relay, from samples to the broadcast."""

from ..sim.scheme import Frame
from ..udc.configuration import Udc
from .timing import time_job


def time_udc_relay(users: int, snr: float, seconds: float) -> float:
    """Symbols a second, with soft decisions and a gain for every symbol of every user."""
    link = Udc(users, k=1024)
    frames = []
    for number in range(4):
        frame = Frame(snr, snr, 0, number)
        sent = [link.modulate(user, row) for user, row in enumerate(frame.bits(users, link.k))]
        frames.append(frame.send(sent, [snr] * users, "awgn", 0))
    return link.n / time_job(lambda frame: link.receive(*frame), frames, seconds)
