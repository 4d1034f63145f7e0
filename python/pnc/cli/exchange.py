"""pnc exchange"""

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import click

from ..codes import make_code
from ..codes.matrix_settings import MATRIX_KEYS
from ..exchange.air import exchange_over_air
from ..exchange.flowgraph import IdealLink
from ..exchange.ideal import exchange
from ..radio.air.conditions import Conditions
from ..radio.envelope import MAX_FILE, Exchanged, ExchangeFailed
from ..radio.link.profile import Profile, load_profile
from ..signals.channel import FADINGS
from ..support.files import check_new, make_folder, read_limited, write_whole
from .common import progress_bar
from .settings import flags_of, given, typed_flags

_OF_THE_CODE = {"code", "k", "q", *MATRIX_KEYS}
_OF_THE_SIGNAL = ("snr_a", "snr_b", "theta", "modulations", "mapping", "iterations")
_FOR_BOTH = {"seed", *_OF_THE_SIGNAL, *_OF_THE_CODE}
_IDEAL_ONLY = {"channel", "tries"}


@click.command("exchange", params=[*flags_of(Conditions), *flags_of(Profile)])
@click.argument("file_a")
@click.argument("file_b")
@click.option("--out", required=True, metavar="DIR", help="Gets the files at_a and at_b.")
@click.option("--link", type=click.Choice(["ideal", "air"]), default="ideal")
@click.option(
    "--relay-files",
    nargs=2,
    metavar="FROM_A FROM_RELAY",
    help="For air: A and the relay swap these too, as DIR/at_relay and DIR/from_relay.",
)
@click.option("--timing", type=click.Choice(["timed", "stream"]), default="timed", help="For air.")
@click.option("--channel", type=click.Choice(FADINGS), default="awgn", help="For ideal.")
@click.option("--tries", default=12, help="For ideal: how often one frame may be sent.")
def command(file_a: str, file_b: str, out: str, link: str, **options: Any) -> None:
    """Swap two files across a relay: A gets FILE_B and B gets FILE_A.

    The ideal link has aligned symbols and known gains. The air is three unsynchronised virtual
    radios, and takes the flags of `pnc air` and of a profile.
    """
    typed = typed_flags(options)
    if foreign := typed & _IDEAL_ONLY if link == "air" else typed - _IDEAL_ONLY - _FOR_BOTH:
        raise ValueError(f"--{min(foreign).replace('_', '-')} does not apply to --link {link}")
    paths = file_a, file_b, *(options["relay_files"] or ())
    files = [read_limited(path, MAX_FILE) for path in paths]
    run = (_over_air if link == "air" else _over_ideal_link)(files, options)
    folder = make_folder(out)
    names = ("at_a", "at_b", "at_relay", "from_relay")[: len(files)]
    for name in names:
        check_new(folder / name, force=True)
    started = time.perf_counter()
    try:
        with progress_bar("exchange") as show:
            result = run(on_progress=show)
    except ExchangeFailed as error:
        raise ExchangeFailed(f"{error}. Nothing in {folder} was written or changed.") from None
    write_whole({folder / name: getattr(result, name) for name in names})
    click.echo(
        f"A received {len(result.at_a)} bytes and B {len(result.at_b)}, both verified, in "
        f"{result.frames} frames ({result.resent} sent again) and "
        f"{time.perf_counter() - started:.1f} s."
    )


def _over_ideal_link(files: Sequence[bytes], options: dict[str, Any]) -> Callable[..., Exchanged]:
    link = IdealLink(
        fading=options["channel"],
        code=make_code(**{key: options[key] for key in _OF_THE_CODE}),
        **{key: options[key] for key in _OF_THE_SIGNAL},
    )
    return partial(exchange, files, link, options["tries"], options["seed"])


def _over_air(files: Sequence[bytes], options: dict[str, Any]) -> Callable[..., Exchanged]:
    profile, conditions = (
        load_profile(None, **{"adaptive": None} | given(options, Profile))[0],
        Conditions(**given(options, Conditions)),
    )
    if len(files) > 2 and not profile.adaptive:
        raise ValueError("--relay-files needs an adaptive link")
    return partial(exchange_over_air, files, profile, conditions, options["timing"])
