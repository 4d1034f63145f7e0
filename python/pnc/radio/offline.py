"""The relay's receiver on a recording."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..relaying.maps import map_name
from ..support.checks import Samples
from .link.adaptive.uplink import UplinkListener
from .link.fixed.uplink import UplinkDecoder
from .link.profile import Profile
from .link.wire.faults import UnknownVersion
from .ofdm.detection import CHUNK, Chunker
from .ofdm.receivers import Reception, UplinkReceiver

Record = dict[str, Any]


def decode_bursts(profile: Profile, chunks: Iterable[Samples]) -> Iterator[Record]:
    """A record for every uplink burst. Only one that passed its CRCs has `words`."""
    # Enough for a burst that ends with the recording to come out.
    padded = itertools.chain(chunks, np.zeros((3, CHUNK), np.complex64))
    return (_version_2 if profile.adaptive else _version_1)(profile, padded)


def _measured(profile: Profile, reception: Reception) -> Record:
    record: Record = {"sample": min(arrival.start for arrival in reception.arrivals.values())}
    for end, arrival in reception.arrivals.items():
        record[f"snr_{end}"] = round(arrival.snr, 1)
        record[f"offset_{end}"] = round(arrival.offset * profile.rate)
    return record


def _version_1(profile: Profile, chunks: Iterable[Samples]) -> Iterator[Record]:
    receiver, decoder = (
        UplinkReceiver(profile.waveform, profile.built_code.n),
        UplinkDecoder(profile),
    )
    for reception in itertools.chain.from_iterable(map(receiver.feed, chunks)):
        record = _measured(profile, reception)
        try:
            heard = decoder.decode(reception)
        except UnknownVersion as error:
            yield record | {"content": str(error)}
            continue
        record["content"] = heard.content.name.lower() if heard else "failed"
        if heard and heard.map_number:
            record["map"] = map_name(heard.map_number)
        if heard:
            record["words"] = [np.packbits(word).tobytes().hex() for word in heard.words]
        yield record


def _version_2(profile: Profile, chunks: Iterable[Samples]) -> Iterator[Record]:
    """Its words are cells. A head that comes alone has none."""
    listener, steps = UplinkListener(profile), Chunker(profile.step)
    for step in itertools.chain.from_iterable(map(steps.cut, chunks)):
        for uplink in listener.feed(step):
            record, cells = _measured(profile, uplink.reception), listener.decode(uplink)
            senders = "coded" if len(uplink.controls) == 2 else next(iter(uplink.controls))
            record["content"] = "failed" if cells.bad and not cells.good else senders
            if uplink.control.units:
                record |= {
                    "rung": str(uplink.control.rung),
                    "cells": len(cells.good),
                    "lost": cells.bad,
                }
            if record["content"] != "failed":
                record["words"] = [cell.hex() for cell, _ in cells.good]
            yield record
