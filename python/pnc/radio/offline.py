"""The relay's receiver on a recording."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..relaying.maps import map_name
from ..support.checks import Samples
from .link.frames import UnknownVersion
from .link.profile import Profile
from .link.uplink import UplinkDecoder
from .ofdm.detection import CHUNK
from .ofdm.receivers import UplinkReceiver


def decode_bursts(profile: Profile, chunks: Iterable[Samples]) -> Iterator[dict[str, Any]]:
    """A record for every uplink burst. Only one that passed its CRCs has `words`."""
    receiver = UplinkReceiver(profile.waveform, profile.built_code.n)
    decoder = UplinkDecoder(profile)
    # Enough for a burst that ends with the recording to come out.
    silence = np.zeros((3, CHUNK), np.complex64)
    for chunk in itertools.chain(chunks, silence):
        for reception in receiver.feed(chunk):
            record: dict[str, Any] = {"sample": min(a.start for a in reception.arrivals.values())}
            for end, arrival in reception.arrivals.items():
                record[f"snr_{end}"] = round(arrival.snr, 1)
                record[f"offset_{end}"] = round(arrival.offset * profile.rate)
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
