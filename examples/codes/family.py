"""Where each code of the quasi-cyclic family loses 1% of its frames, and how many it loses beyond.

Usage: ./run python examples/codes/family.py [FRAMES] [5G_BG2_TABLE]

The gaps are in dB from the BPSK limit, with at most 20 sweeps. Given 5G's table of shifts for base
graph 2, it measures that too, at its largest k.
"""

import sys

import numpy as np
from gnuradio import pnc
from scipy.optimize import brentq

frames = int(sys.argv[1]) if len(sys.argv) > 1 else 3000
random = np.random.default_rng(0)


def lost(code, gap, count, arithmetic="float"):
    power = 10 ** ((brentq(lambda snr: pnc.link_rate(snr) - code.k / code.n, -10, 6) + gap) / 10)
    decoder, wrong = pnc.Decoder(code, arithmetic=arithmetic), 0
    for size in np.diff([*range(0, count, 250), count]):
        bits = random.integers(0, 2, (size, code.k), np.uint8)
        llrs = (8 * power) ** 0.5 * random.standard_normal((size, code.n), np.float32)
        llrs += np.float32(4 * power) * (1 - 2 * code.encode(bits).astype(np.int8))
        wrong += (decoder.decode(llrs).bits != bits).any(axis=1).sum()
    return wrong


def waterfall(code, arithmetic="float"):
    gap, before = 0.6, 1.0
    while (rate := max(lost(code, gap, frames, arithmetic), 0.1) / frames) > 0.01:
        gap, before = gap + 0.1, rate
    return gap - 0.1 * np.log(0.01 / rate) / np.log(before / rate)


def base_graph_2(rate, lifting=384):
    columns = round(10 / rate) + 2
    whole = pnc.LdpcCode.from_file(sys.argv[2], lifting=lifting).matrix
    return pnc.LdpcCode(whole[: (columns - 10) * lifting, : columns * lifting], range(2 * lifting))


print("code    k     gap   fast  5G    lost of", 20 * frames, "at a gap of 1.7 dB: float, fast")
for name in ("1/5", "1/3", "2/5", "1/2", "3/5", "2/3", "3/4", "5/6"):
    code = pnc.make_code(f"qc-{name}")
    theirs = f"{waterfall(base_graph_2(code.k / code.n)):.2f}" if len(sys.argv) > 2 else "-   "
    floors = [lost(code, 1.7, 20 * frames, arithmetic) for arithmetic in ("float", "fast")]
    gaps = f"{waterfall(code):.2f}  {waterfall(code, 'fast'):.2f}"
    print(f"qc-{name}  {code.k}  {gaps}  {theirs} ", *floors, flush=True)
