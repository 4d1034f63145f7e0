import numpy as np
import pytest
from gnuradio.pnc.exchange import envelope
from gnuradio.pnc.exchange.flowgraph import IdealLink
from gnuradio.pnc.exchange.ideal import exchange

from helpers import assert_refused, run_pnc

RANDOM = np.random.default_rng(0)


def swap(folder, data_a, data_b, *flags):
    (folder / "a").write_bytes(data_a)
    (folder / "b").write_bytes(data_b)
    return run_pnc("exchange", folder / "a", folder / "b", "--out", folder / "out", *flags)


@pytest.mark.slow
@pytest.mark.parametrize("sizes", [(1_000_003, 300_001), (0, 0), (0, 5000), (1, 464)])
def test_files_cross_byte_for_byte(tmp_path, sizes):
    data_a, data_b = map(RANDOM.bytes, sizes)
    assert swap(tmp_path, data_a, data_b, "--snr-a", 6, "--snr-b", 0).returncode == 0
    received = {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    assert received == {"at_a": data_b, "at_b": data_a}


@pytest.mark.slow
def test_a_dead_link_fails_and_leaves_nothing(tmp_path):
    done = swap(tmp_path, bytes(10**6), bytes(300_000), "--snr-a", -10, "--snr-b", -10)
    assert (done.returncode, done.stdout) == (1, "")
    assert "failed its CRC 12 times" in done.stderr
    assert not list((tmp_path / "out").iterdir())


def test_failed_frames_are_sent_again():
    files = [RANDOM.bytes(60_000), RANDOM.bytes(40_000)]
    result = exchange(files, IdealLink(10, 4, "block"))
    assert result.resent > 5
    assert [result.at_b, result.at_a] == files


def test_an_error_that_passes_every_crc_is_still_caught():
    with pytest.raises(envelope.ExchangeFailed, match="SHA-256"):
        envelope.unseal(envelope.seal(b"data")[:-1] + b"!")


def test_bad_input(tmp_path):
    assert_refused(run_pnc("exchange", "none", "none", "--out", tmp_path), "cannot read none")
    assert_refused(swap(tmp_path, b"", b"", "--snr-a", "nan"), "SNR")
    assert_refused(swap(tmp_path, b"", b"", "-k", 60), "multiple of 8")
    with open(tmp_path / "huge", "wb") as file:
        file.truncate(2**30)
    assert_refused(run_pnc("exchange", file.name, file.name, "--out", tmp_path), "256 MiB")
