"""pnc design udc"""

import click

from ..sim.schemes.udc import UdcScheme
from ..udc.code import PAIR
from ..udc.configuration import LABELINGS
from .common import json_option, print_record


@click.command("udc")
@click.option("--users", type=int, help="The paper's code for this many.  [default: 2]")
@click.option("--codebooks", help=f"Your own, such as {PAIR}.")
@click.option("--modulation", default="bpsk", type=click.Choice(list(LABELINGS)))
@click.option("--table", is_flag=True, help="Print the decoding table instead.")
@json_option
def command(
    users: int | None, codebooks: str | None, modulation: str, table: bool, as_json: bool
) -> None:
    """Check a uniquely decodable code, and give its distance, sum rate and throughputs."""
    af, df = (
        UdcScheme(users=users, codebooks=codebooks, modulation=modulation, mode=mode, k=96).link()
        for mode in ("af", "df")
    )
    code = af.code
    if table:
        sums = {" ".join(words): " ".join(map(str, total)) for words, total in code.table().items()}
        print_record(sums, as_json)
        return
    record = {
        "users": code.users,
        "length": code.length,
        "codebooks": str(code),
        "distance": code.distance,
        "sum_rate": code.sum_rate,
        "throughput_paper": af.paper_throughput,
        "throughput_af": af.throughput,
        "throughput_df": df.throughput,
        "throughput_classical": code.users / (2 * code.users - 2),
    }
    print_record(record, as_json)
