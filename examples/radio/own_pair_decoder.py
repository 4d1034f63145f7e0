"""A pair decoder of one's own: the joint decoder on every word, with the distance rule."""

from gnuradio import pnc


class AlwaysJoint(pnc.PairDecoder):
    def __init__(self):
        self.decoders = {}

    def decode(self, words):
        key = words.code, words.shapes
        if key not in self.decoders:
            self.decoders[key] = pnc.RelayDecoder(
                words.code, words.modulations, mapping="distance", among=words.maps
            )
        return [
            self.decoders[key].decode(y, h_a, h_b, noise_var=1)
            for y, h_a, h_b in zip(words.y, words.h_a, words.h_b, strict=True)
        ]


if __name__ == "__main__":
    profile = pnc.Profile(rung="qpsk-bpsk 3/4")
    conditions = pnc.Conditions(snr_a=10, snr_b=7, theta=0)
    for name, part in (("ours", None), ("AlwaysJoint", AlwaysJoint())):
        rig = pnc.Rig(profile, conditions, pair_decoder=part)
        print(f"{name}: {rig.goodput(20) / 1e3:.0f} kbit/s with {rig.relay.status()['maps']}")
