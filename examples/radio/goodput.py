"""The adaptive link's goodput over SNR with each protocol, beside the cut-set bound.

Usage: ./run python examples/radio/goodput.py FIGURE.png [STEP_IN_DB] [SECONDS]
"""

import sys

import numpy as np
from gnuradio import pnc
from matplotlib.figure import Figure

step = float(sys.argv[2]) if len(sys.argv) > 2 else 2
seconds = float(sys.argv[3]) if len(sys.argv) > 3 else 10
LABELS = {"pnc": "PNC", "three-slot": "three-slot network coding", "four-slot": "routing"}
RADIOS = {"Radios that run free": False, "Radios on one reference": True}


def goodput(protocol, snr, is_shared):
    profile = pnc.Profile(adaptive=True, protocol=protocol)
    conditions = pnc.Conditions(snr_a=snr, snr_b=snr, paths=1, shared_reference=is_shared)
    cycles = round(seconds * profile.rate / profile.cycle)
    return pnc.Rig(profile, conditions).goodput(cycles, settling=50) / 1e3


def cut_set_bound(snr):
    """Of a half-duplex relay with equal flat links, on the 52 of 64 carriers that are used."""
    return 1000 * 52 / 64 * np.log2(1 + 10 ** (snr / 10))


figure = Figure(figsize=(9, 4), layout="constrained")
snrs = np.arange(-2, 30.1, step)
for axes, (title, is_shared) in zip(
    figure.subplots(1, 2, sharey=True), RADIOS.items(), strict=True
):
    axes.plot(snrs, cut_set_bound(snrs), "k--", label="cut-set bound")
    for (protocol, label), marker in zip(LABELS.items(), "os^", strict=True):
        rates = [round(goodput(protocol, snr, is_shared)) for snr in snrs]
        print(f"{title}, {protocol}:", *rates, flush=True)
        axes.plot(snrs, rates, marker=marker, markersize=4, label=label)
    axes.set(title=title, xlabel="SNR of both ends (dB)", ylim=(0, 6000))
    axes.grid(alpha=0.3)
figure.axes[0].set_ylabel("goodput in both directions (kbit/s)")
figure.axes[0].legend()
figure.savefig(sys.argv[1])
