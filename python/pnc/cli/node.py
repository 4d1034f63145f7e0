"""pnc node"""

import json
import shutil
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from ..radio.file_payload import FilePayload
from ..radio.flowgraph import NodeFlowgraph, running
from ..radio.link.end import End
from ..radio.link.node import Node
from ..radio.link.parts.checked import KINDS
from ..radio.link.profile import Profile, Radio, load_profile
from ..radio.ofdm.waveform import ROLES
from ..radio.recording import Recorder
from ..radio.report import reporting
from ..radio.sample_files.sigmf_metadata import sigmf_paths
from ..radio.tun import TunPayload
from ..radio.udp import UdpPayload
from ..support import checks
from ..support.appending import Log
from ..support.checks import Samples
from ..support.files import check_new
from .common import force_option, print_json, report_option
from .gain_keys import HINT, GainKeys
from .parts import load_part, part_option
from .settings import flags_of, given

_REPORT_SECONDS = 1

Payload = FilePayload | UdpPayload | TunPayload


@click.command("node", params=[*flags_of(Radio), *flags_of(Profile)])
@click.argument("role", type=click.Choice(ROLES))
@click.option(
    "--profile", "path", metavar="FILE", help="TOML, or a device such as pluto; flags win."
)
@click.option("--send", type=Path, metavar="FILE", help="Send a file, and end when it is across.")
@click.option("--receive", type=Path, metavar="FILE", help="Where to put the other end's file.")
@click.option("--give-up", default=0, help="Fail after this many cycles without progress.")
@click.option("--udp-listen", metavar="[HOST:]PORT", help="Send the datagrams that come here.")
@click.option("--udp-forward", metavar="[HOST:]PORT", help="Where to put the other end's.")
@click.option("--send-relay", type=Path, metavar="FILE", help="For A: send a file to the relay.")
@click.option("--receive-relay", type=Path, metavar="FILE", help="For A: where to put the relay's.")
@click.option("--udp-listen-relay", metavar="[HOST:]PORT", help="For A: datagrams for the relay.")
@click.option("--udp-forward-relay", metavar="[HOST:]PORT", help="For A: where to put the relay's.")
@click.option("--tun", metavar="NAME", help="Carry the IP packets of a new network interface.")
@click.option("--ip", metavar="ADDRESS/PREFIX", help="Its address, such as 10.7.0.1/24.")
@click.option("--pcap", type=Path, metavar="FILE", help="Keep its packets for Wireshark.")
@click.option("--record", type=Path, metavar="NAME", help="Keep the received samples as SigMF.")
@click.option("--log", type=Path, metavar="FILE", help="Append the status as JSON lines.")
@click.option("--seconds", type=float, help="End after this much of the radio's time.")
@part_option("rate_control")
@part_option("scheduler")
@part_option("pair_decoder")
@click.option("--rungs", is_flag=True, help="Add every rung's statistics to the log and the JSON.")
@click.option("--quiet", is_flag=True, help="Show no live status.")
@report_option
@force_option
def command(role: str, path: str | None, seconds: float | None, **options: Any) -> None:
    """Run one node of the link on a radio. Prints its last status as JSON.

    The relay's own files and datagrams are swapped with A. It goes on when they are across.

    On a real radio the keys + and - change tx_gain while it runs, and > and < rx_gain. A pipe on
    standard input may give lines such as "tx_gain 30".
    """
    profile, radio = load_profile(path, role, **{"adaptive": None} | given(options, Radio, Profile))
    last_sample = (
        float("inf") if seconds is None else checks.positive("seconds", seconds) * profile.rate
    )
    parts = {name: load_part(name, options[name]) for name in KINDS}
    _check_outputs(options)
    log = Log(options["log"]) if options["log"] else None
    with reporting(options["report"], profile, radio, options["force"]) as report:
        graph = NodeFlowgraph(profile, radio, role, **parts, rungs=options["rungs"])
        payloads = _payloads(graph.block.node, options)
        takers = [report.keep] if options["report"] else []
        if options["record"]:
            recorder = Recorder(options["record"], profile, radio.frequency, options["force"])
            takers.append(recorder.write)

        def before_chunk(chunk: Samples) -> None:
            for payload in payloads:
                payload.poll()
            for take in takers:
                take(chunk)

        def is_done() -> bool:
            is_across = role != "relay" and payloads and all(each.is_done for each in payloads)
            return bool(is_across) or graph.block.node.now >= last_sample

        graph.block.before_chunk = before_chunk
        if graph.hardware:
            report.findings["read_backs"] = graph.hardware.read_backs()
        try:
            _run(graph, is_done, log, options["quiet"])
        except KeyboardInterrupt:
            # It is how a relay usually ends.
            print_json(_status(graph))
            raise
        finally:
            report.add_status(_status(graph))
    print_json(_status(graph))
    for payload in payloads:
        if isinstance(payload, FilePayload) and payload.unfinished:
            raise RuntimeError(f"--seconds ended before {payload.unfinished}")


def _check_outputs(options: dict[str, Any]) -> None:
    """Before a radio is opened."""
    paths = [options[name] for name in ("receive", "receive_relay", "pcap") if options[name]]
    if options["record"]:
        paths += sigmf_paths(options["record"])
    for path in paths:
        check_new(path, options["force"])


def _run(graph: NodeFlowgraph, is_done: Callable[[], bool], log: Log | None, quiet: bool) -> None:
    with ExitStack() as cleanup:
        if log:
            cleanup.callback(log.close)
        keys = GainKeys(graph.hardware) if graph.hardware else None
        if keys:
            cleanup.enter_context(keys.listening())
        if keys and keys.is_terminal and not quiet:
            click.echo(HINT, err=True)
        cleanup.callback(lambda: _report(_status(graph), log, quiet=True))
        cleanup.enter_context(running(graph))
        next_report = time.monotonic() + _REPORT_SECONDS
        while not is_done():
            graph.raise_failure()
            time.sleep(0.05)
            if keys:
                keys.poll()
            if time.monotonic() > next_report:
                next_report += _REPORT_SECONDS
                _report(_status(graph), log, quiet)


def _status(graph: NodeFlowgraph) -> dict[str, Any]:
    status = graph.block.status()
    if graph.hardware:
        status |= {name: getattr(graph.hardware.radio, name) for name in ("tx_gain", "rx_gain")}
    return status


def _payloads(node: Node, options: dict[str, Any]) -> list[Payload]:
    if options["tun"] is None and (options["ip"] or options["pcap"]):
        raise ValueError("--ip and --pcap need --tun")
    for mailbox in node.mailboxes.values():
        mailbox.arq.refuses = True
    flows = _payload(node, None, options), _payload(node, "relay", options)
    return [payload for payload in flows if payload]


def _payload(node: Node, peer: str | None, options: dict[str, Any]) -> Payload | None:
    names = "send", "receive", "udp_listen", "udp_forward"
    send, receive, listen, forward = (options[f"{n}_{peer}" if peer else n] for n in names)
    has_tun = peer is None and options["tun"] is not None
    if bool(send or receive) + bool(listen or forward) + has_tun > 1:
        raise ValueError("a node carries files, datagrams or IP, but not two of them")
    if has_tun:
        if not isinstance(node, End):
            raise ValueError("only the ends a and b carry IP")
        return TunPayload(node, options["tun"], options["ip"], options["pcap"])
    if listen or forward:
        return UdpPayload(node, listen, forward, peer)
    give_up = checks.whole("give-up", options["give_up"], 0, 10**9)
    return FilePayload(node, send, receive, give_up, peer) if send or receive else None


def _report(status: dict[str, Any], log: Log | None, quiet: bool) -> None:
    if log:
        log.write(f"{json.dumps(status)}\n".encode())
    if not quiet:
        shown = {key: value for key, value in status.items() if key not in ("node", "rungs")}
        if "maps" in shown:
            shown["maps"] = ",".join(f"{name}:{words}" for name, words in shown["maps"].items())
        line = " ".join(f"{key}={value}" for key, value in shown.items())
        if sys.stderr.isatty():
            rows = (len(line) - 1) // shutil.get_terminal_size().columns + 1
            line = f"\x1b[J{line}\n\x1b[{rows + 1}A"
        click.echo(line, err=True)
