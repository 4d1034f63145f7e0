"""Any number of nodes on one flat channel, with numbered messages between them.

A node's name begins with its role. Those whose names end in 2 are strangers, and are weaker.
"""

import itertools
import zlib

import numpy as np
from gnuradio import pnc
from gnuradio.pnc.radio.link.end import End
from gnuradio.pnc.radio.link.relay import Relay

from helpers import noise

STEP = 2048
SNRS = {"a": 20, "b": 14}
_NOISE = noise(np.random.default_rng(0), 2**20)


class Room:
    def __init__(self, seed=0, **profile):
        self.profile = pnc.Profile(**{"adaptive": True} | profile)
        self.random, self.now = np.random.default_rng(seed), 0
        self.nodes, self.began, self.bursts = {}, {}, []
        self.hears = {}
        """By node: a function that changes the samples on their way to it."""
        self.runs, self._run_numbers = {}, itertools.count(1)
        self.sent, self.got = {}, {}
        """By the sender's run: how many. By the receiver's run: each message's run and number."""
        self.link_of = {}
        for name in ("a", "b", "relay"):
            self.start(name)

    def start(self, name, profile=None):
        role, session = name.rstrip("2"), int(self.random.integers(1, 2**32))
        profile = profile or self.profile
        self.stop(name)
        self.nodes[name] = (
            Relay(profile, session=session)
            if role == "relay"
            else End(profile, role, session=session)
        )
        self.began[name], self.runs[name] = self.now, next(self._run_numbers)
        self.link_of[self.runs[name]] = name

    def stop(self, name):
        if name in self.nodes:
            self._swap_messages()
            del self.nodes[name]
        self.bursts = [each for each in self.bursts if each[0] != name or each[1] < self.now]

    def run(self, seconds, sends=True):
        for _ in range(round(seconds * self.profile.rate / STEP)):
            if self.now % (8 * STEP) == 0:
                self._swap_messages(sends)
            self.bursts = [each for each in self.bursts if each[1] + each[2].size > self.now]
            for name, node in self.nodes.items():
                heard = self.hears.get(name, np.asarray)(self._samples_at(name))
                for burst in node.process(heard):
                    self.bursts.append((name, self.began[name] + burst.start, burst.samples))
            self.now += STEP
        self._swap_messages(sends=False)

    def _samples_at(self, receiver):
        first = self.random.integers(_NOISE.size - STEP)
        heard = _NOISE[first : first + STEP].astype(np.complex64)
        for sender, start, samples in self.bursts:
            low, high = max(start, self.now), min(start + samples.size, self.now + STEP)
            if low < high and ("relay" in sender) != ("relay" in receiver):
                end = (receiver if "relay" in sender else sender)[0]
                decibels = SNRS[end] - 15 * (("2" in sender) != ("2" in receiver))
                gain = np.complex64(4.5 * 10 ** (decibels / 20) * np.exp(1j * (end == "b")))
                heard[low - self.now : high - self.now] += (
                    gain * samples[low - start : high - start]
                )
        return heard * np.float32(0.003)

    def _swap_messages(self, sends=True):
        for name, node in self.nodes.items():
            if node.role == "relay":
                continue
            run = self.runs[name]
            while sends and node.arq.sender.queued < 20_000:
                assert node.send(message_of(run, self.sent.setdefault(run, 0)))
                self.sent[run] += 1
            for message in node.receive():
                sender, number = int.from_bytes(message[:2]), int.from_bytes(message[2:6])
                assert message == message_of(sender, number)
                self.got.setdefault(run, []).append((sender, number))

    def count(self, name):
        return len(self.got.get(self.runs[name], ()))

    def gain_in(self, seconds, name):
        """The messages that come to this node."""
        before = self.count(name)
        self.run(seconds)
        return self.count(name) - before

    def check_order(self):
        """Each run of a node gets only its partner's messages, without a gap or a repeat."""
        for run, messages in self.got.items():
            receiver, latest = self.link_of[run], {}
            for sender, number in messages:
                assert self.link_of[sender] == "ab".replace(receiver[0], "") + receiver[1:]
                assert number == latest.get(sender, number - 1) + 1
                latest[sender] = number

    def missing(self, name):
        """The messages of this node's present run that no run of its partner has got."""
        run = self.runs[name]
        got = {number for each in self.got.values() for sender, number in each if sender == run}
        return set(range(self.sent.get(run, 0))) - got

    def record(self, name, seconds):
        tape = []
        self.hears[name] = lambda samples: tape.append(samples) or samples
        self.run(seconds)
        del self.hears[name]
        return tape

    def play(self, name, tape):
        """In place of all else that the node hears."""
        playing = iter(tape)
        self.hears[name] = lambda samples: next(playing, samples)
        self.run(len(tape) * STEP / self.profile.rate)
        del self.hears[name]

    def fade(self, name, seconds):
        self.play(name, [np.zeros(STEP, np.complex64)] * round(seconds * self.profile.rate / STEP))


def message_of(run, number):
    """From 10 to 700 bytes, so that some share a cell and some span several."""
    head = run.to_bytes(2) + number.to_bytes(4)
    check = zlib.crc32(head)
    return head + check.to_bytes(4) * (1 + check % 173)
