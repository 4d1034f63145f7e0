"""The states of an end's timing on the fixed link."""

from gnuradio import pnc
from gnuradio.pnc.radio.link.fixed.advance import State, TimingAdvance


def test_it_searches_settles_locks_and_searches_again_in_silence():
    advance = TimingAdvance(pnc.Profile(), "a", streams=False)
    assert advance.state is State.SEARCHING
    for _ in range(advance.round_trip):
        advance.on_beacon({"a": 7})
        assert (advance.state, advance.samples) == (State.SETTLING, 7)
    advance.on_beacon({"a": 0})
    assert (advance.state, advance.samples) == (State.LOCKED, 7)
    for _ in range(6 * advance.round_trip):
        advance.on_beacon({})
        advance.should_answer(has_news=True)
    assert advance.state is State.SEARCHING
