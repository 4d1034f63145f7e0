"""Load for a rig."""

BETWEEN_ENDS = (("a", "b"), ("b", "a"))
FOUR_FLOWS = (*BETWEEN_ENDS, ("a", "relay"), ("relay", "a"))


class Traffic:
    """Keeps a rig loaded with numbered messages, and checks every byte that arrives."""

    def __init__(self, rig, flows=BETWEEN_ENDS):
        self.rig, self.sent, self.arrivals = rig, dict.fromkeys(flows, 0), {f: [] for f in flows}

    def run(self, seconds):
        medium = self.rig.medium
        last = medium.now + seconds * medium.rate
        self.rig.run(10**6, lambda: self.step() or medium.now >= last)

    def step(self):
        for flow, times in self.arrivals.items():
            (sender, receiver), nodes = flow, self.rig.nodes
            while nodes[sender].send(self.message(flow, self.sent[flow]), receiver):
                self.sent[flow] += 1
            for message in nodes[receiver].receive(sender):
                assert message == self.message(flow, len(times))
                times.append(self.rig.medium.now / self.rig.medium.rate)

    @staticmethod
    def message(flow, number):
        return f"{flow[0][0]}{flow[1][0]}{number:8}".encode() * 20

    def goodput(self, seconds):
        """In kbit/s."""
        before = self.rig.delivered
        self.run(seconds)
        return (self.rig.delivered - before) / seconds / 125
