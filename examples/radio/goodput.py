"""The adaptive link's goodput over SNR with each protocol, beside the cut-set bound.

Usage: ./run python examples/radio/goodput.py FIGURE.png [STEP_IN_DB] [SECONDS]
"""

import sys

import numpy as np
from gnuradio import pnc
from matplotlib.figure import Figure

step = float(sys.argv[2]) if len(sys.argv) > 2 else 2
seconds = float(sys.argv[3]) if len(sys.argv) > 3 else 5
LABELS = {"pnc": "PNC", "three-slot": "three-slot network coding", "four-slot": "routing"}


def goodput(protocol, snr_a, snr_b):
    profile = pnc.Profile(adaptive=True, protocol=protocol)
    rig = pnc.Rig(profile, pnc.Conditions(snr_a=snr_a, snr_b=snr_b))
    return rig.goodput(round(seconds * profile.rate / profile.cycle)) / 1e3


def cut_set_bound(snr_a, snr_b):
    """Of a half-duplex relay with flat links, on the 52 of 64 carriers that are used."""
    a, b = (1000 * 52 / 64 * np.log2(1 + 10 ** (snr / 10)) for snr in (snr_a, snr_b))
    up = np.linspace(0, 1, 201)[:, None]
    return (np.minimum(up * a, (1 - up) * b) + np.minimum(up * b, (1 - up) * a)).max(axis=0)


figure = Figure(figsize=(9, 4), layout="constrained")
snrs = np.arange(-2, 30.1, step)
for axes, gap in zip(figure.subplots(1, 2, sharey=True), (0, 6), strict=True):
    axes.plot(snrs, cut_set_bound(snrs + gap, snrs), "k--", label="cut-set bound")
    for (protocol, label), marker in zip(LABELS.items(), "os^", strict=True):
        rates = [round(goodput(protocol, snr + gap, snr)) for snr in snrs]
        print(f"A {gap} dB above B, {protocol}:", *rates, flush=True)
        axes.plot(snrs, rates, marker=marker, markersize=4, label=label)
    axes.set(title=f"A {gap} dB above B" if gap else "Equal links", xlabel="SNR of B (dB)")
    ticks = [100, 200, 500, 1000, 2000, 5000]
    axes.set(yscale="log", yticks=ticks, yticklabels=ticks)
    axes.grid(alpha=0.3)
figure.axes[0].set_ylabel("goodput in both directions (kbit/s)")
figure.axes[0].legend()
figure.savefig(sys.argv[1])
