"""pnc exchange"""

import time

import click

from ..channel import FADINGS
from ..codes import CODE_HELP, make_code
from ..exchange.envelope import MAX_FILE, ExchangeFailed
from ..exchange.flowgraph import IdealLink
from ..exchange.ideal import exchange
from ..files import make_folder, read_limited, write_whole
from .common import progress_bar, seed_option


@click.command("exchange")
@click.argument("file_a")
@click.argument("file_b")
@click.option("--out", required=True, metavar="DIR", help="Gets the files at_a and at_b.")
@click.option("--snr-a", default=6.0, help="Between A and the relay.")
@click.option("--snr-b", default=0.0, help="Between B and the relay.")
@click.option("--link", type=click.Choice(["ideal"]), default="ideal")
@click.option("--channel", type=click.Choice(FADINGS), default="awgn")
@click.option("--theta", type=float, help="Phase of h_b / h_a; by default new each frame.")
@click.option("--modulations", default="qpsk-bpsk", help="A's and B's.")
@click.option("--mapping", default="adaptive")
@click.option("--code", default="ra", help=CODE_HELP)
@click.option("-k", type=int, help="Information bits of a codeword.")
@click.option("--tries", default=12, help="How often one frame may be sent.")
@seed_option
def command(
    file_a: str,
    file_b: str,
    out: str,
    snr_a: float,
    snr_b: float,
    link: str,
    channel: str,
    theta: float | None,
    modulations: str,
    mapping: str,
    code: str,
    k: int | None,
    tries: int,
    seed: int,
) -> None:
    """Swap two files across a relay: A gets FILE_B and B gets FILE_A."""
    files = [read_limited(path, MAX_FILE) for path in (file_a, file_b)]
    ideal = IdealLink(snr_a, snr_b, channel, theta, make_code(code, k), modulations, mapping)
    folder = make_folder(out)
    started = time.perf_counter()
    try:
        with progress_bar("exchange") as show:
            result = exchange(files, ideal, tries, seed, show)
    except ExchangeFailed as error:
        raise ExchangeFailed(f"{error}. Nothing in {folder} was written or changed.") from None
    write_whole({folder / "at_a": result.at_a, folder / "at_b": result.at_b})
    click.echo(
        f"A received {len(result.at_a)} bytes and B {len(result.at_b)}, both verified, in "
        f"{result.frames} frames ({result.resent} sent again) and "
        f"{time.perf_counter() - started:.1f} s."
    )
