"""Our scheduler, on demands that are made up."""

import pytest
from gnuradio import pnc
from gnuradio.pnc.radio.link.parts.checked import CheckedScheduler
from gnuradio.pnc.radio.link.wire.grids import GridRate
from gnuradio.pnc.radio.link.wire.rungs import LATTICE, USUAL_NUMBERING, Rung
from hypothesis import given
from hypothesis import strategies as st

SINGLES = dict.fromkeys("ab", "qpsk 1/2")
"""A cell then takes 1,920 symbols."""


def grants_of(ab, ba, protocol="pnc", symbols=57_600, **rates):
    demand = pnc.Demand({"ab": ab, "ba": ba, "ar": 0, "ra": 0}, symbols, protocol)
    return pnc.FairScheduler().grant(demand, pnc.Rates(SINGLES, SINGLES, **rates))


def granted(*demand, **rates):
    return {grant.sender: grant.units for grant in grants_of(*demand, **rates) if grant.units}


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


def test_each_overlay_is_as_long_as_the_others_turn():
    overlaid = dict.fromkeys("ab", pnc.Overlaid("qpsk 1/2", "qpsk 1/4"))
    a, b, _ = grants_of(99, 99, overlaid=overlaid)
    assert (a.units, a.overlay_cells) == (b.units, b.overlay_cells) == (8, 4)
    assert not any(it.overlay_cells for it in grants_of(99, 99, "three-slot", overlaid=overlaid))


def test_overlays_that_cost_the_turns_too_much_are_left():
    overlaid = dict.fromkeys("ab", pnc.Overlaid("qpsk 1/3", "bpsk 1/5"))
    assert not any(grant.overlay_cells for grant in grants_of(99, 99, overlaid=overlaid))


def test_a_grid_is_taken_where_it_is_faster_and_only_as_long_as_needed():
    fast, slow = (GridRate(1, Rung(LATTICE, rate), 1, 0) for rate in ("1/2", "1/5"))
    assert granted(99, 99, aligned=fast) == {"ab": 15}
    assert granted(4, 3, aligned=fast) == {"ab": 4}
    assert granted(99, 99, aligned=slow).keys() == {"a", "b"}


PLAIN = [rung for rung in USUAL_NUMBERING.numbers if not rung.layer and not rung.is_aligned]
ALONE = st.sampled_from([rung for rung in PLAIN if not rung.is_paired])
ON_TOP = st.sampled_from([None, "bpsk 1/5", "qpsk 1/2", "16qam 8/9"])


def for_both(values):
    return st.fixed_dictionaries({"a": values, "b": values})


@given(
    cells=st.fixed_dictionaries(dict.fromkeys(["ab", "ba", "ar", "ra"], st.integers(0, 600))),
    symbols=st.integers(0, 64_000),
    rates=st.builds(
        pnc.Rates,
        uplink=for_both(ALONE),
        downlink=for_both(ALONE),
        pairs=st.lists(st.sampled_from([rung for rung in PLAIN if rung.is_paired]), max_size=3),
        overlaid=st.just({}) | for_both(st.builds(pnc.Overlaid, ALONE, ON_TOP)),
    ),
)
def test_it_keeps_the_limits_that_a_users_scheduler_must(cells, symbols, rates):
    demand = pnc.Demand(cells, symbols, "pnc")
    checked = CheckedScheduler("scheduler", pnc.FairScheduler())
    assert checked.grant(demand, rates) == pnc.FairScheduler().grant(demand, rates)
