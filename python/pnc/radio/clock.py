"""Radio time as gr-uhd's tags carry it: whole seconds as uint64, and a fraction as a double."""

import math

import pmt

RX_RATE, RX_TIME, TX_TIME, LENGTH = "rx_rate", "rx_time", "tx_time", "packet_len"


class SampleClock:
    """Converts between such a time and the number of a sample. Sample `first` is at `origin`."""

    def __init__(self, rate: float, origin: pmt.pmt_base, first: int = 0) -> None:
        self._rate, self._first = rate, first
        self._seconds, self._fraction = pmt.to_python(origin)

    def time_of(self, sample: int) -> pmt.pmt_base:
        whole, rest = divmod(sample - self._first, self._rate)
        fraction, carry = math.modf(self._fraction + rest / self._rate)
        seconds = self._seconds + int(whole) + int(carry)
        return pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(fraction))

    def sample_at(self, time: pmt.pmt_base) -> int:
        seconds, fraction = pmt.to_python(time)
        return self._first + round(
            (seconds - self._seconds) * self._rate + (fraction - self._fraction) * self._rate
        )
