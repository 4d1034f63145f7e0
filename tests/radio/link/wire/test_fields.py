from dataclasses import dataclass, replace

import pytest
from gnuradio.pnc.radio.link.wire import fields
from gnuradio.pnc.radio.link.wire.fields import Table, wire


@dataclass(frozen=True)
class Sample:
    plain: int = wire(fields.Unsigned(3), "", 5)
    signed: int = wire(fields.Signed(4), "", -2)
    flag: bool = wire(fields.Flag(), "", True)
    counter: int = wire(fields.Wrapping(2), "", 1)
    amount: int = wire(fields.Saturating(2), "", 2)
    some: tuple = wire(fields.Repeated(fields.Maybe(fields.Unsigned(2)), 2), "", (None, 0))


TABLE = Table(Sample)


def test_fields_go_first_to_last_with_their_highest_bits_first():
    assert TABLE.encode(Sample()) == 0b101_1110_1_01_10_000_100
    assert TABLE.to_bytes(Sample()) == bytes([0b1011_1101, 0b0110_0001, 0])
    assert TABLE.from_bytes(TABLE.to_bytes(Sample()) + b"more") == Sample()


@pytest.mark.parametrize(
    ("name", "value"),
    [("plain", 8), ("plain", -1), ("signed", 8), ("signed", -9), ("amount", -1), ("some", (4, 0))],
)
def test_a_value_that_does_not_fit_is_named(name, value):
    with pytest.raises(OverflowError, match=f"Sample.{name}: {value if name != 'some' else 4} "):
        TABLE.encode(replace(Sample(), **{name: value}))


def test_only_fields_that_say_so_wrap_or_saturate():
    sent = TABLE.decode(TABLE.encode(Sample(counter=6, amount=99)))
    assert (sent.counter, sent.amount) == (2, 3)
