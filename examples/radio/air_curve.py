"""The over-the-air relay's frame error rate beside that of the same decoder with true gains.

Usage: ./run python examples/radio/air_curve.py FIGURE.png [CYCLES]
"""

import sys

import numpy as np
from gnuradio import pnc
from gnuradio.pnc.sim import Cohepnc, Frame
from matplotlib.figure import Figure

cycles = int(sys.argv[2]) if len(sys.argv) > 2 else 200
ideal = Cohepnc().trial()


def with_true_gains(snr):
    return np.mean([ideal(Frame(snr + 6, snr, 0, number))["fer"][0] for number in range(cycles)])


def over_the_air(snr):
    rig = pnc.Rig(pnc.Profile(), pnc.Conditions(snr_a=snr + 6, snr_b=snr, paths=1))
    errors, total = rig.relay_frame_errors(cycles)
    return errors / total


figure = Figure(figsize=(6.4, 4), layout="constrained")
axes = figure.add_subplot(xlabel="SNR of B per data carrier (dB); A has 6 dB more", yscale="log")
for label, measure, snrs in (
    ("true gains and timing", with_true_gains, np.arange(-4.4, -3.5, 0.2)),
    ("virtual air, flat, with offsets", over_the_air, np.arange(-4.0, -3.1, 0.2)),
):
    rates = np.array([measure(snr) for snr in snrs])
    print(label, dict(zip(snrs.round(1).tolist(), rates.round(3).tolist(), strict=True)))
    axes.plot(snrs[rates > 0], rates[rates > 0], "o-", label=label)
axes.set_ylabel("relay frame error rate")
axes.grid(which="both", alpha=0.3)
axes.legend()
figure.savefig(sys.argv[1])
