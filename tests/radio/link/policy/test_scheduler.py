"""Our scheduler, on demands that are made up."""

import pytest
from gnuradio import pnc

SINGLES = dict.fromkeys("ab", "qpsk 1/2")
"""A cell then takes 1,920 symbols."""


def granted(ab, ba, protocol="pnc", symbols=57_600, **rates):
    demand = pnc.Demand({"ab": ab, "ba": ba, "ar": 0, "ra": 0}, symbols, protocol)
    grants = pnc.FairScheduler().grant(demand, pnc.Rates(SINGLES, SINGLES, **rates))
    return {grant.sender: grant.units for grant in grants if grant.units}


@pytest.mark.parametrize(("protocol", "cells"), [("three-slot", 10), ("four-slot", 7)])
def test_turns_fill_the_cycle_equally(protocol, cells):
    assert granted(99, 99, protocol, pairs=["qpsk-qpsk 1/2"]) == {"a": cells, "b": cells}


def test_a_modest_flow_gets_all_that_it_asks_for_and_the_other_the_rest():
    assert granted(2, 99) == {"a": 2, "b": 14}


def test_a_pair_is_taken_where_it_is_faster_or_must_be():
    assert granted(99, 99, pairs=["qpsk-qpsk 1/2", "bpsk-bpsk 1/2"]) == {"ab": 8}
    assert granted(99, 99, pairs=["bpsk-bpsk 1/5"]).keys() == {"a", "b"}
    assert granted(99, 99, pairs=["bpsk-bpsk 1/5"], must_pair=True).keys() == {"ab"}


def test_acknowledgements_get_slots_of_their_own():
    assert granted(99, 1, pairs=["qpsk-qpsk 1/2"]).keys() == {"a", "b"}


def test_a_cycle_that_is_too_short_still_carries_a_cell_of_each():
    assert granted(99, 99, symbols=0) == {"a": 1, "b": 1}
