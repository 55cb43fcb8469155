"""The `christol` command. Each command is a module, which is imported only when it is needed."""

from __future__ import annotations

import atexit
import gc
import os
import re
import sys
import warnings
from importlib import import_module
from typing import NoReturn

import click

from christol.cli.common import terminal
from christol.errors import (
    NO_MEMORY,
    ChristolError,
    ConditionalResult,
    LimitExceeded,
    PartialResult,
    is_want_of_memory,
    unforeseen,
)
from christol.support import deadline, room
from christol.support.about import VERSION
from christol.support.lazy import modules_in

# Every module here is a command. The help lists these first and last, and any other between them.
_FIRST = "residues witness prove describe compare densities valuations period indices lucas".split()
_LAST = "automaton scheme morphism equation recurrence term terms binomial catalog survey reproduce".split()
COMMANDS = (*_FIRST, *(name for name in modules_in(__path__) if name not in _FIRST + _LAST), *_LAST)

_INTERNAL_ERROR = 4
_LIBRARIES = 120 << 20  # the addresses that NumPy and FLINT take


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"christol.cli.{cmd_name}").command if cmd_name in COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """A line that is too long is wrapped, where Click would cut it."""
        commands = {name: self.get_command(ctx, name) for name in COMMANDS}
        with formatter.section("Commands"):
            formatter.write_dl([(name, c.get_short_help_str(limit=1000)) for name, c in commands.items() if c])

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        given = [text.partition("=")[0] if text.startswith("--") else text[:2] for text in rest]
        for option in command.params if command else ():
            takes_one = isinstance(option, click.Option) and not (option.is_flag or option.multiple)
            if takes_one and sum(map(given.count, option.opts)) > 1:
                terminal.tell(f"{max(option.opts, key=len)} is given more than once, and only the last is used")
        return name, command, rest


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(VERSION, prog_name="christol")
def _christol() -> None:
    """Congruence theorems for combinatorial sequences, read off finite automata.

    \b
      christol residues motzkin --mod 169
      christol prove apery --mod 16 "a == 4*runs + 1"
      christol term "G.f.: 1/sqrt(1 - 4x)" 10^100 --mod 3^5

    Exit status: 0 done, 1 a claim is false, 2 bad or unsupported input, 3 a limit was reached,
    4 a fault in christol.
    """


def _failure(error: BaseException) -> int:
    """Say what went wrong, and give the exit status. It is never 0 or 1, which are answers."""
    if isinstance(error, click.ClickException):
        error.show()
        return 2
    if isinstance(error, KeyboardInterrupt):
        message, status = "interrupted", 130
    elif isinstance(error, LimitExceeded):
        message, status = str(error), 3
    elif is_want_of_memory(error):
        message, status = NO_MEMORY, 3
    elif isinstance(error, OSError):
        message, status = error.strerror or str(error), 2
    elif isinstance(error, ChristolError):
        message, status = str(error), _INTERNAL_ERROR if type(error) is ChristolError else 2
    else:
        message, status = f"{unforeseen(error)}. Set CHRISTOL_TRACEBACK=1 to see where", _INTERNAL_ERROR
    if status == _INTERNAL_ERROR and os.environ.get("CHRISTOL_TRACEBACK"):
        sys.excepthook(type(error), error, error.__traceback__)
    terminal.tell("\n".join([message, *getattr(error, "__notes__", ())]))
    return status


def run(arguments: list[str]) -> int:
    # A formula or a number may start with a minus sign. After a space it is not taken for an option.
    arguments = [re.sub(r"^(-[mp])=(?=\d[\d^]*$)", r"\1", text) for text in arguments]
    arguments = [f" {text}" if re.match(r"-(?!-|[hmop]?$|[mp]\d[\d^]*$)", text) else text for text in arguments]
    status = 0
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: terminal.tell(str(message))
        for category in (ConditionalResult, PartialResult):  # the output itself says these
            warnings.simplefilter("ignore", category)
        try:
            with _christol.make_context("christol", arguments) as context:
                status = int(_christol.invoke(context) or 0)
            sys.stdout.flush()
        except click.exceptions.Exit as stop:
            return stop.exit_code
        except (Exception, KeyboardInterrupt) as error:
            if isinstance(error, OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # so that exiting does not flush
            return status if isinstance(error, BrokenPipeError) else _failure(error)
    return status


def main() -> NoReturn:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy's pool is never used, and is slow to start
    gc.set_threshold(100_000)  # imports make many objects and no garbage
    atexit.register(gc.freeze)  # nor does it pay to collect them on the way out
    sys.set_int_max_str_digits(0)
    terminal.prepare()
    if room.in_process() < _LIBRARIES:  # OpenBLAS would exit with status 1
        sys.exit(_failure(LimitExceeded("ulimit leaves too little memory to start: allow at least 200 MiB")))
    deadline.own_process()
    sys.exit(run(sys.argv[1:]))
