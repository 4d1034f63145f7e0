"""Starts the `pnc` command. Kept apart from gnuradio.pnc, and on the standard library alone, so
that it can still explain an install in which that package does not import."""

import os
import sys

from . import doctor


def main() -> int:
    arguments = sys.argv[1:]
    if arguments == ["doctor"]:
        return doctor.report()
    # GNU Radio logs to standard output, where a driver's complaint would land in our results.
    os.environ.setdefault("GR_CONF_LOG_LOG_FILE", "stderr")
    try:
        from gnuradio.pnc import cli

        return cli.main(arguments)
    except ImportError as error:
        print(f"pnc: {error}\n{doctor.cure_for(str(error))}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
