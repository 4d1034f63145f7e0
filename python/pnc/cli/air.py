"""pnc air"""

from typing import Any

import click

from ..radio.air.conditions import Conditions
from ..radio.air.medium import Medium
from ..radio.air.server import DEFAULT_ADDRESS, AirServer
from ..radio.link.profile import Profile
from ..radio.ofdm.waveform import ROLES
from ..support import checks
from .settings import flags_of


@click.command("air", params=flags_of(Conditions))
@click.option("--address", default=DEFAULT_ADDRESS, help="Anyone who can reach it can join.")
@click.option("--rate", default=Profile.rate, help="Samples a second.")
@click.option("--wait-for", default=",".join(ROLES), help="Nodes that must join before it starts.")
@click.option("--paced", is_flag=True, help="Run no faster than the wall clock.")
def command(address: str, rate: float, wait_for: str, paced: bool, **conditions: Any) -> None:
    """Be the radios of three nodes and the space between them. Prints its address."""
    roles = [checks.choice("node", role, ROLES) for role in wait_for.split(",") if role]
    medium = Medium(Conditions(**conditions), checks.real("rate", rate, 1e4, 1e8))
    server = AirServer(medium, address, roles, paced)
    click.echo(server.address)
    server.serve()
