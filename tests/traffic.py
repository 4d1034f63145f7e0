"""Load for a rig."""


class Traffic:
    """Keeps a rig loaded with numbered messages, and checks every byte that arrives."""

    def __init__(self, rig):
        self.rig, self.sent, self.arrivals = rig, {"a": 0, "b": 0}, {"a": [], "b": []}

    def run(self, seconds):
        medium = self.rig.medium
        last = medium.now + seconds * medium.rate
        self.rig.run(10**6, lambda: self.step() or medium.now >= last)

    def step(self):
        for name, end in self.rig.ends.items():
            while end.send(self.message(name, self.sent[name])):
                self.sent[name] += 1
            for message in end.receive():
                assert message == self.message("ab".strip(name), len(self.arrivals[name]))
                self.arrivals[name].append(self.rig.medium.now / self.rig.medium.rate)

    @staticmethod
    def message(sender, number):
        return f"{sender}{number:9}".encode() * 20

    def goodput(self, seconds):
        """In kbit/s."""
        before = self.rig.delivered
        self.run(seconds)
        return (self.rig.delivered - before) / seconds / 125
