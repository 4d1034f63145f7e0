"""The SNR that the UDC relay loses by finding the bursts and estimating the gains itself.

Usage: ./run python examples/udc/estimation_loss.py [BURSTS]

Each burst has new channels, and is decoded twice from the same samples at every SNR: by the
multiuser receiver, and with the true timing and gains.
"""

import sys

import numpy as np
from gnuradio import pnc
from gnuradio.pnc.radio.ofdm.detection import Chunker
from gnuradio.pnc.radio.ofdm.multiuser import MultiuserReceiver, multiuser_layout
from gnuradio.pnc.radio.ofdm.waveform import AMPLITUDE, Waveform
from numpy.typing import NDArray

Complexes = NDArray[np.complexfloating]

WAVEFORM = Waveform()
PATH_POWERS = np.array([4, 2, 1]) / 7
"""Of Rayleigh paths one sample apart."""
LATEST = 4
"""A user's delay is up to so many samples."""
MAX_OFFSET = 5e-5
"""Of a user's carrier, in cycles per sample."""
SNRS = np.arange(3, 34, 3)
TARGETS = (1e-1, 1e-2)
CELL_GAIN = AMPLITUDE * np.sqrt(WAVEFORM.carriers / WAVEFORM.used)
EARLY = 4
"""The receiver with true gains opens its window so many samples into the prefix."""


def gaussian(random: np.random.Generator, size: int) -> Complexes:
    return random.normal(0, np.sqrt(0.5), 2 * size).view(complex)


class Burst:
    """All users' words, as they arrive at the relay."""

    def __init__(self, link: pnc.Udc, seed: int) -> None:
        random = np.random.default_rng([link.users, seed])
        self.link, self.layout = link, multiuser_layout(WAVEFORM, link.users, link.n)
        self.sent = random.integers(0, 2, (link.users, link.k))
        self.signal = np.zeros(self.layout.length + 2 * WAVEFORM.prefix, complex)
        self.gains = []
        for user, words in enumerate(self.sent):
            paths = np.sqrt(PATH_POWERS) * gaussian(random, PATH_POWERS.size)
            taps = np.pad(paths, (EARLY + random.integers(LATEST + 1), 0))
            offset = random.uniform(-MAX_OFFSET, MAX_OFFSET)
            samples = self.layout.modulate(str(user), link.modulate(user, words), offset)
            self.signal[: samples.size + taps.size - 1] += np.convolve(samples, taps)
            self.gains.append(self._true_gains(taps, offset))
        self.noise = gaussian(random, self.signal.size)

    def _true_gains(self, taps: Complexes, offset: float) -> Complexes:
        symbol, carrier = np.divmod(self.layout.data, WAVEFORM.used)
        frequencies = WAVEFORM.frequencies / WAVEFORM.carriers + offset
        response = np.exp(-2j * np.pi * np.outer(frequencies, np.arange(taps.size))) @ taps
        middle = symbol * WAVEFORM.symbol_length + WAVEFORM.prefix + (WAVEFORM.carriers - 1) / 2
        return CELL_GAIN * response[carrier] * np.exp(2j * np.pi * offset * middle)

    def errors(self, snr: float) -> tuple[int, int]:
        """The tuples that the relay gets wrong with true gains, and with estimated ones."""
        samples = (self.signal + CELL_GAIN * 10 ** (-snr / 20) * self.noise).astype(np.complex64)
        grid = WAVEFORM.to_grid(samples[: self.layout.length])
        y = grid.ravel()[self.layout.data] * self.layout.scrambler.conj()
        return self._wrong(y, self.gains), self._wrong_by_estimates(samples)

    def _wrong_by_estimates(self, samples: Complexes) -> int:
        receiver, chunker = MultiuserReceiver(WAVEFORM, self.link.users, self.link.n), Chunker()
        for chunk in (*chunker.cut(samples), *chunker.flush(receiver.delay)):
            for heard in receiver.feed(chunk):
                return self._wrong(heard.y, [heard.gains(role) for role in self.layout.known])
        return self.link.k

    def _wrong(self, y: Complexes, gains: list[Complexes]) -> int:
        return int((self.link.receive(y, gains).indices != self.sent).any(axis=0).sum())


def snr_for(target: float, rates: NDArray[np.floating]) -> float:
    """Where the curve crosses the target, or NaN if it does not."""
    logs = -np.log(np.maximum(rates, 1e-12))
    return float(np.interp(-np.log(target), logs, SNRS, np.nan, np.nan))


def loss(target: float, errors: NDArray[np.integer], words: int) -> float:
    """`errors` is by burst, SNR and receiver."""
    true, estimated = errors.mean(axis=0).T / words
    return snr_for(target, estimated) - snr_for(target, true)


def report(users: int, count: int) -> None:
    link, random = pnc.Udc(users, k=960), np.random.default_rng(0)
    bursts = (Burst(link, seed) for seed in range(count))
    errors = np.array([[burst.errors(snr) for snr in SNRS] for burst in bursts])
    print(f"{users} users: wrong tuples of {count * link.k}, with true and with estimated gains")
    for snr, (true, estimated) in zip(SNRS, errors.sum(axis=0), strict=True):
        print(f"{snr:4} dB {true:8} {estimated:8}")
    for target in TARGETS:
        # Errors come by the burst, so the interval is from resampling whole bursts.
        again = [loss(target, random.choice(errors, count), link.k) for _ in range(500)]
        low, high = np.nanpercentile(again, [2.5, 97.5])
        print(
            f"  at {target:g}: true gains need "
            f"{snr_for(target, errors.mean(axis=0)[:, 0] / link.k):.1f} dB, and the loss is "
            f"{loss(target, errors, link.k):.2f} dB ({low:.2f} to {high:.2f})"
        )


if __name__ == "__main__":
    for users in (3, 8):
        report(users, int(sys.argv[1]) if len(sys.argv) > 1 else 300)
