"""Changes of a radio's gains on standard input: keys at a terminal, and else lines."""

import os
import re
import select
import termios
import tty
from collections.abc import Iterator
from contextlib import contextmanager

from ..radio.devices.hardware import Hardware
from ..radio.link.station import log

HINT = "Press + or - to change tx_gain by 1 dB, and > or < for rx_gain."
_KEYS = {"+": ("tx_gain", 1), "-": ("tx_gain", -1), ">": ("rx_gain", 1), "<": ("rx_gain", -1)}
_LINE = re.compile(r"\s*([tr]x)[-_]gain[\s=]+([-+]?\d+(?:\.\d*)?)\s*")
_STDIN, _LONGEST_LINE = 0, 4096


def _is_in_background() -> bool:
    """Reading the terminal from there would stop the process."""
    try:
        return os.tcgetpgrp(_STDIN) != os.getpgrp()
    except OSError:
        return False


class GainKeys:
    def __init__(self, hardware: Hardware) -> None:
        self._hardware, self._rest = hardware, ""
        self.is_terminal, self._has_ended = os.isatty(_STDIN), False

    @contextmanager
    def listening(self) -> Iterator[None]:
        """Meanwhile a terminal passes each key on at once, and does not show it."""
        if not self.is_terminal or _is_in_background():
            yield
            return
        usual = termios.tcgetattr(_STDIN)
        tty.setcbreak(_STDIN, termios.TCSANOW)
        try:
            yield
        finally:
            if not _is_in_background():
                termios.tcsetattr(_STDIN, termios.TCSANOW, usual)

    def poll(self) -> None:
        text = self._read()
        if self.is_terminal:
            for name, step in (_KEYS[key] for key in text if key in _KEYS):
                self._hardware.follow(**{name: getattr(self._hardware.radio, name) + step})
            return
        *lines, rest = (self._rest + text).split("\n")
        self._rest = rest[:_LONGEST_LINE]
        for line in filter(str.strip, lines):
            if match := _LINE.fullmatch(line):
                self._hardware.follow(**{f"{match[1]}_gain": float(match[2])})
            else:
                log.warning("%.40r is no line such as 'tx_gain 30'", line)

    def _read(self) -> str:
        try:
            if self._has_ended or _is_in_background() or not select.select([_STDIN], [], [], 0)[0]:
                return ""
            data = os.read(_STDIN, _LONGEST_LINE)
        except OSError:
            data = b""
        self._has_ended = not data
        return data.decode(errors="replace")
