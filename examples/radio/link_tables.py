"""The manual's tables of the link's goodput on the virtual air, in kbit/s.

Usage: ./run python examples/radio/link_tables.py [CYCLES [TABLE ...]]
"""

import sys
from statistics import mean

from gnuradio import pnc

CYCLES = int(sys.argv[1]) if len(sys.argv) > 1 else 200
SETTLING = min(CYCLES, 50)
IMPAIRMENTS = [
    {},
    {"tone": 0},
    {"dc": 10, "carrier_leak": -10, "crystals": "15,-15,0"},
    {"crystals": "25,25,-25"},
    {"bursts": 10},
    {"doppler": 20, "snr_a": 40, "snr_b": 34},
]
FOUR_FLOWS = [("a", "b"), ("b", "a"), ("a", "relay"), ("relay", "a")]


def rig_for(protocol="pnc", adaptive=True, **conditions):
    profile = pnc.Profile(adaptive=adaptive, protocol=protocol)
    return pnc.Rig(profile, pnc.Conditions(**{"snr_a": 20, "snr_b": 14} | conditions))


def goodput(rig):
    return round(rig.goodput(CYCLES, SETTLING) / 1e3)


def by_snr():
    for snr_a, snr_b in ((3, -2), (10, 4), (4, 10), (20, 14), (30, 30)):
        protocols = "pnc", "three-slot", "four-slot"
        rigs = [rig_for(each, snr_a=snr_a, snr_b=snr_b) for each in protocols]
        rates, status = [goodput(rig) for rig in rigs], rigs[0].relay.status()
        print(snr_a, snr_b, *rates, status["mode"], status["rung"])


def against_three_slots():
    shared = {"shared_reference": True}
    for snr, more in (
        *((snr, {}) for snr in (10, 20, 30)),
        *((snr, shared) for snr in (10, 20, 28)),
        (28, shared | {"multipath": "epa"}),
        (20, shared | {"phase_jump": 110}),
    ):
        conditions = {"snr_a": snr, "snr_b": snr, "paths": 1} | more
        print(snr, more, *(goodput(rig_for(p, **conditions)) for p in ("pnc", "three-slot")))


def impaired():
    for conditions in IMPAIRMENTS:
        fixed, adaptive = (rig_for(adaptive=each, **conditions) for each in (False, True))
        print(conditions, goodput(fixed), goodput(adaptive))


def fading():
    for doppler in (1, 5, 20):
        rigs = (rig_for(multipath="eva", doppler=doppler, seed=seed) for seed in range(6))
        rates = [goodput(rig) for rig in rigs]
        print(f"{doppler} Hz: mean {mean(rates):.0f}, lowest {min(rates)}")


def carry_four_flows(rig, cycles):
    sizes, start = dict.fromkeys(FOUR_FLOWS, 0), rig.medium.now
    for _ in range(cycles):
        for sender, receiver in FOUR_FLOWS:
            while rig.nodes[sender].send(bytes(200), receiver):
                pass
        rig.run(1)
        for sender, receiver in FOUR_FLOWS:
            sizes[sender, receiver] += sum(map(len, rig.nodes[receiver].receive(sender)))
    seconds = (rig.medium.now - start) / rig.profile.rate
    return [round(8 * size / seconds / 1e3) for size in sizes.values()]


def four_flows():
    for snr_a, snr_b in ((12, 3), (20, 10), (28, 16)):
        for protocol in ("hpnc", "pnc"):
            rig = rig_for(protocol, snr_a=snr_a, snr_b=snr_b)
            carry_four_flows(rig, SETTLING)
            rates = carry_four_flows(rig, CYCLES)
            print(snr_a, snr_b, protocol, *rates, sum(rates))


TABLES = {t.__name__: t for t in (by_snr, against_three_slots, impaired, fading, four_flows)}
for name in sys.argv[2:] or TABLES:
    print(f"# {name}")
    TABLES[name]()
