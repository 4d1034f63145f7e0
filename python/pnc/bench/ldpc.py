"""The speed of one binary link, and our LDPC decoder beside GNU Radio's."""

import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from gnuradio import blocks, fec, gr

from ..codes import Code, Decoder, LdpcCode
from ..signals.channel import Channel, bpsk_llrs
from .timing import time_job

MATRIX = Path(gr.prefix(), "share/gnuradio/fec/ldpc/n_1800_k_0902_gap_28.alist")


@dataclass(frozen=True)
class LinkSpeed:
    bits_per_second: float
    frame_errors: int
    frames: int


def time_link(code: Code, snr: float, seconds: float) -> float:
    """Information bits a second, from samples to bits."""
    bits = np.random.default_rng(0).integers(0, 2, (32, code.k), np.uint8)
    y, gains = Channel([snr]).apply(1.0 - 2.0 * code.encode(bits).ravel())
    decoder, rows, gain = Decoder(code), list(y.reshape(-1, code.n)), gains[0, 0]
    return code.k / time_job(lambda row: decoder.decode(bpsk_llrs(row, gain, 1)), rows, seconds)


def _llrs(code: Code, snr: float, frames: int) -> tuple[np.ndarray, np.ndarray]:
    bits = np.random.default_rng(0).integers(0, 2, (frames, code.k), np.uint8)
    y, gains = Channel([snr]).apply(1 - 2 * code.encode(bits).ravel().astype(np.complex64))
    return bits, bpsk_llrs(y, gains[0, 0], 1).reshape(frames, -1)


def time_fast(code: Code, snr: float, seconds: float, frames: int, batched: bool) -> LinkSpeed:
    """The fast arithmetic from LLRs to bits, with all frames in one call or with one a call."""
    decoder, frames = Decoder(code, arithmetic="fast"), min(frames, 2**24 // code.n)
    bits, llrs = _llrs(code, snr, frames)
    duration = time_job(decoder.decode, [llrs] if batched else list(llrs), seconds)
    wrong = int((decoder.decode(llrs).bits != bits).any(axis=1).sum())
    return LinkSpeed((bits.size if batched else code.k) / duration, wrong, frames)


def _run(source: gr.basic_block, block: gr.basic_block) -> tuple[np.ndarray, float]:
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(source, block, sink)
    started = time.process_time()
    graph.run()
    duration = time.process_time() - started
    return np.array(sink.data(), np.uint8), duration


def compare_with_gnuradio(frames: int, seconds: float) -> tuple[LinkSpeed, LinkSpeed]:
    """Ours and theirs at Eb/N0 = 2 dB, with at most 20 iterations."""
    code = LdpcCode.from_file(MATRIX)
    bits = np.random.default_rng(0).integers(0, 2, (frames, code.k), np.uint8)
    # Their encoder, because each decoder has its own idea of where the information lies.
    encoder = fec.encoder(fec.ldpc_encoder_make(str(MATRIX)), gr.sizeof_char, gr.sizeof_char)
    words = _run(blocks.vector_source_b(bits.ravel().tolist()), encoder)[0].reshape(-1, code.n)
    snr = 2 + 10 * np.log10(code.k / code.n)
    y, gains = Channel([snr]).apply(1.0 - 2.0 * words.ravel())
    gain = gains[0, 0].real

    decoder = Decoder(code)
    rows = list(y.reshape(-1, code.n))
    duration = time_job(lambda row: decoder.decode(bpsk_llrs(row, gain, 1)), rows, seconds)
    decoded = code.encode([decoder.decode(bpsk_llrs(row, gain, 1)).bits for row in rows])
    ours = LinkSpeed(code.k / duration, int((decoded != words).any(1).sum()), frames)

    # Theirs takes bit 1 as positive. Before 3.10.8 it takes samples and works only when given
    # half of sigma; since then it takes LLRs.
    try:
        stock = fec.ldpc_decoder.make(str(MATRIX), np.sqrt(0.5) / gain / 2, 20)
        soft = -y.real / gain
    except TypeError:
        stock = fec.ldpc_decoder.make(str(MATRIX), 20)
        soft = -bpsk_llrs(y, gain, 1)
    block = fec.decoder(stock, gr.sizeof_float, gr.sizeof_char)
    decoded, duration = _run(blocks.vector_source_f(soft.tolist()), block)
    decoded = decoded.reshape(-1, code.k)
    wrong = int((decoded != bits[: len(decoded)]).any(1).sum())
    return ours, LinkSpeed(decoded.size / duration, wrong, len(decoded))
