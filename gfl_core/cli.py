"""The `tailfuse` command."""

import argparse
import os
import sys
from collections.abc import Sequence

from gfl_core.commands import atlas, fetch, fit, inspect, storm, study, validate
from gfl_core.commands.streams import use_utf8_when_redirected
from gfl_core.support.messages import InputError
from gfl_core.support.version import __version__


def main(arguments: Sequence[str] | None = None) -> int:
    use_utf8_when_redirected()
    words = sys.argv[1:] if arguments is None else arguments
    options = _parser().parse_args(_with_attached_degrees(words))
    try:
        options.run(options)
    except InputError as error:
        print(f"tailfuse: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader, such as `head`, has had enough; keep Python quiet as it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


def _with_attached_degrees(arguments: Sequence[str]) -> list[str]:
    """argparse would take the -81.4,28.5 of `--at -81.4,28.5` for an option."""
    attached: list[str] = []
    for word in arguments:
        if attached[-1:] in (["--at"], ["--box"]) and not word.startswith("--"):
            attached[-1] += f"={word}"
        else:
            attached.append(word)
    return attached


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tailfuse", description="Return levels for a network of gauges.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (fit, atlas, storm, fetch, inspect, validate, study):
        name, about = command.__name__.rpartition(".")[2], command.__doc__
        own = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        command.add_options(own)
        own.set_defaults(run=command.run)
    return parser


if __name__ == "__main__":
    sys.exit(main())
