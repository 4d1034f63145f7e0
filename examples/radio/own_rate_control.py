"""A rate control of one's own: each link steps down after a loss, and up after a clean run."""

from gnuradio import pnc

RUNGS = ["bpsk 1/3", "qpsk 1/3", "qpsk 1/2", "qpsk 3/4", "16qam 1/2", "16qam 3/4", "64qam 3/4"]
CLEAN_RUN = 5


class Stepper(pnc.RateControl):
    def __init__(self):
        self.steps = {(way, end): 0 for way in ("uplink", "downlink") for end in "ab"}
        self.clean = dict.fromkeys(self.steps, 0)

    def report(self, outcome):
        link = outcome.direction, outcome.ends
        self.clean[link] = 0 if outcome.share_lost else self.clean[link] + 1
        if outcome.share_lost:
            self.steps[link] = max(self.steps[link] - 1, 0)
        elif self.clean[link] % CLEAN_RUN == 0:
            self.steps[link] = min(self.steps[link] + 1, len(RUNGS) - 1)

    def choose(self):
        return pnc.Rates(
            uplink={end: RUNGS[self.steps["uplink", end]] for end in "ab"},
            downlink={end: RUNGS[self.steps["downlink", end]] for end in "ab"},
        )


if __name__ == "__main__":
    conditions = pnc.Conditions(snr_a=20, snr_b=14)
    for name, part in (("ours", None), ("Stepper", Stepper())):
        rig = pnc.Rig(pnc.Profile(adaptive=True), conditions, rate_control=part)
        print(f"{name}: {rig.goodput(30, settling=60) / 1e3:.0f} kbit/s")
