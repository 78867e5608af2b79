"""The entry point of the command. It imports nothing slow until it can answer Ctrl-C."""

import os
import signal


def start() -> None:
    """Load the commands, and run the one that was asked for."""
    usual = signal.getsignal(signal.SIGINT)
    if usual is signal.default_int_handler:
        signal.signal(signal.SIGINT, _exit_on_interrupt)
    from engine.cli.main import main

    signal.signal(signal.SIGINT, usual)
    main()


def _exit_on_interrupt(*_: object) -> None:
    """Exit at once on Ctrl-C.

    An exception would not do: a library that is being imported can turn it into another.
    """
    os.write(2, b"Stopped before there was an answer.\n")
    os._exit(130)
