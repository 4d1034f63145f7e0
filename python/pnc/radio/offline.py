"""The relay's receiver on a recording."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..relaying.maps import map_name
from ..support.checks import Samples
from .link.adaptive.framing import UplinkFraming
from .link.adaptive.uplink import Uplink, UplinkListener, pair_decoder_for
from .link.fixed.uplink import UplinkDecoder
from .link.parts.pair_decoder import PairDecoder
from .link.phy.cell_decoder import Cells
from .link.phy.staged_decoder import StagedDecoder
from .link.profile import Profile
from .link.wire.faults import UnknownVersion
from .ofdm.detection import CHUNK, Chunker
from .ofdm.receivers import Reception, UplinkReceiver

Record = dict[str, Any]


def decode_bursts(
    profile: Profile, chunks: Iterable[Samples], pair_decoder: PairDecoder | None = None
) -> Iterator[Record]:
    """A record for every uplink burst. Only one that passed its CRCs has `words`."""
    return (_adaptive if profile.adaptive else _fixed)(profile, padded(chunks), pair_decoder)


def padded(chunks: Iterable[Samples]) -> Iterator[Samples]:
    """With enough silence for a burst that ends with the recording to come out."""
    return itertools.chain(chunks, np.zeros((3, CHUNK), np.complex64))


def _measured(profile: Profile, reception: Reception) -> Record:
    record: Record = {"sample": min(arrival.start for arrival in reception.arrivals.values())}
    for end, arrival in reception.arrivals.items():
        record[f"snr_{end}"] = round(arrival.snr, 1)
        record[f"offset_{end}"] = round(arrival.offset * profile.rate)
    return record


def _fixed(
    profile: Profile, chunks: Iterable[Samples], own: PairDecoder | None
) -> Iterator[Record]:
    receiver, decoder = (
        UplinkReceiver(profile.waveform, profile.built_code.n),
        UplinkDecoder(profile, own),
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


def _adaptive(
    profile: Profile, chunks: Iterable[Samples], own: PairDecoder | None
) -> Iterator[Record]:
    """It listens for both versions, until a header has shown which one the recording has."""
    steps, decoder = Chunker(profile.step), pair_decoder_for(profile, own)
    listeners = [UplinkListener(profile, UplinkFraming(profile, v), decoder) for v in (3, 2)]
    if own is None and profile.mapping == "adaptive":
        # Release 2.0 knew one map for each pair, and its recordings go on giving the same words.
        plain = StagedDecoder("plain", profile.decoder, profile.iterations, profile.arithmetic)
        listeners[1] = UplinkListener(profile, UplinkFraming(profile, 2), plain)
    for step in itertools.chain.from_iterable(map(steps.cut, chunks)):
        for listener in listeners:
            for uplink in listener.feed(step):
                listeners = [listener]
                yield _adaptive_record(profile, uplink, listener.decode(uplink))


def _adaptive_record(profile: Profile, uplink: Uplink, cells: Cells) -> Record:
    """Its words are cells. A head that comes alone has none."""
    record = _measured(profile, uplink.reception)
    if uplink.control.rung.is_aligned:
        # Only the downlink tells its grid, and a relay's recording does not hold that.
        return record | {"content": "aligned", "rung": uplink.rung_name}
    senders = "coded" if len(uplink.controls) == 2 else next(iter(uplink.controls))
    if len(cells.parts) == 2:
        senders = "overlaid"
    record["content"] = "failed" if cells.bad and not cells.good else senders
    if uplink.control.units:
        record |= {"rung": uplink.rung_name, "cells": len(cells.good), "lost": cells.bad}
    if cells.maps:
        record["map"] = cells.maps.most_common(1)[0][0]
    if record["content"] != "failed":
        record["words"] = [cell.hex() for cell, _ in cells.good]
    return record
