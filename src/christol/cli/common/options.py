"""The options that commands share."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from itertools import takewhile
from typing import Any

import click
from click.core import ParameterSource

import christol
from christol import reading
from christol.cli.common import terminal
from christol.cli.common.job import Job
from christol.errors import InputError, shorten
from christol.formats import files
from christol.support import budget, deadline

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

KINDS = ("gf", "equation", "diagonal", "sum")


def number(text: str, what: str) -> int:
    return reading.numbers.whole_number(text, what)


def numbers(text: str, what: str) -> list[int]:
    return [number(part, what) for part in text.split(",")]


def span(text: str, what: str) -> range:
    return reading.numbers.whole_range(text, what)


def _converted(what: str) -> Callable[[Any, Any, str | None], int | None]:
    return lambda _, __, text: None if text is None else number(text, what)


def whole(*names: str, what: str, metavar: str = "N", **settings: Any) -> Decorator:
    """An option whose value may be written as 169, 13^2 or 10^9+7."""
    return click.option(*names, metavar=metavar, callback=_converted(what), **settings)


def _size(_: Any, __: Any, text: str | None) -> int | None:
    if text is None:
        return None
    found = re.fullmatch(r"(\d{1,20}(?:\.\d+)?)\s*([KMGT]?)(?:I?B)?", text.strip().upper())
    if not found:
        raise InputError(f"a size is a number of bytes, or such as 500M or 2G, not {shorten(text)!r}")
    return int(float(found[1]) * 1024 ** " KMGT".index(found[2] or " "))


def refuse(reason: str, *names: str) -> None:
    """An error if the command line has one of these options, which could not be used."""
    context = click.get_current_context()
    for option in context.command.params:
        if option.name in names and context.get_parameter_source(option.name) is ParameterSource.COMMANDLINE:
            raise InputError(f"{option.opts[-1]} {reason}")


def either(given: str | None, name: str, value: str | None) -> str | None:
    """An argument, or else the option that stands for it."""
    if given is not None and given != value:
        refuse("is given twice: leave out the option or the argument", name)
    return value if given is None else given


def together(*decorators: Decorator) -> Decorator:
    def apply(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def flag(name: str, help: str) -> Decorator:
    return click.option(name, is_flag=True, help=help)


as_json = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
limit_options = together(
    whole("--max-states", what="--max-states", help="Stop a search that passes this many states."),
    click.option("--max-memory", metavar="SIZE", callback=_size, help="Such as 2G. Default: most of what is free."),
    click.option("--max-seconds", "--timeout", type=float, metavar="S", help="Stop after this long."),
    whole("--threads", what="--threads", help="Threads for one computation."),
)
modulus = whole("-m", "--mod", "modulus", what="the modulus", metavar="M", help="The modulus, such as 169 or 13^2.")
_no_modulus = click.option("-m", "--mod", "modulus", hidden=True)  # so that it is refused with a reason
formula_options = together(
    click.option("--terms", metavar="LIST", help="Terms from a(0) on, or a file of them. They pick a root."),
    whole("--offset", what="the offset", help="The first index of the sequence."),
    click.option("--kind", type=click.Choice(KINDS), help="What the formula is. Default: recognise it."),
    click.option("--partition", metavar="BLOCKS", help='A partial diagonal, such as "x,y|z".'),
    click.option("--name", help="A name for the sequence, in output and files."),
)
method = click.option(
    "--method",
    default="linear",
    metavar="NAME",
    help="Or the paper's: naive, binned, high-degree, ore-lifts, ore.",
)
start = whole("--from", "start", what="--from", default="0", help="Ask only about n >= N.")
triangle = click.option("--triangle", is_flag=True, help="With two indices, ask only about k <= n.")
order = click.option(
    "--order",
    type=click.Choice(["lsd", "msd"]),
    help="Which end of n is read first. Default: the least digit.",
)


def _named(_: Any, __: Any, given: tuple[str, ...]) -> dict[str, str]:
    pairs = [(name.strip(), formula.strip()) for name, _, formula in (text.partition("=") for text in given)]
    if not all(map(all, pairs)):
        raise InputError("--let takes a name and a sequence, as in --let b=motzkin")
    if len(found := dict(pairs)) < len(pairs):
        raise InputError("--let gives one name twice")
    return found


others = click.option(
    "--let",
    "others",
    metavar="NAME=SEQUENCE",
    multiple=True,
    callback=_named,
    help="Name another sequence in the claim.",
)
everything = click.option("--all", "everything", is_flag=True, help="Print long lists in full.")


def output(what: str, theorem: bool = False) -> Decorator:
    """The file is checked before the work, so that a slip in its name costs nothing."""

    def checked(context: click.Context, _: Any, path: str | None) -> str | None:
        if path is not None:
            files.check_writable(path)
            if theorem:
                files.chosen_format(path, context.meta.get("format"), ("latex",), "a theorem")
        return path

    return together(
        click.option("-o", "--output", metavar="FILE", callback=checked, help=f"Save {what}."),
        click.option(
            "--format",
            metavar="NAME",
            is_eager=True,
            callback=lambda context, _, name: context.meta.setdefault("format", name),
            help="The file's format, if not that of its extension.",
        ),
    )


theorem_output = output("the theorem, as LaTeX (.tex)", theorem=True)
automaton_output = output("the automaton: .json, .bin, .txt (Walnut), .dot, .tex, .svg, .png or .pdf")


def limited(function: Callable[..., Any]) -> Callable[..., Any]:
    """Run a command under its limits, with progress on a terminal. Then print its text or its `Job`."""

    @wraps(function)
    def bounded(**given: Any) -> Any:
        bounds = {name: given.pop(name) for name in ("max_states", "max_memory", "max_seconds", "threads")}
        with terminal.progress() as report, budget.limits(**bounds, progress=report), deadline.enforced():
            result = function(**given)
        if isinstance(result, str):
            return print(result)
        with suppress(BrokenPipeError):  # a refuted claim stays refuted
            result.show()
        return result.status

    return limit_options(bounded)


class _OnSequence(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """A pasted list of terms that has no quotes around it comes as many arguments."""
        if len(listed := list(takewhile(lambda text: re.fullmatch(r"[-\d,.… ]+", text), args))) > 2:
            christol.sequence(" ".join(listed))  # which says why they are not enough
        return super().parse_args(ctx, args)


def on_sequence(*decorators: Decorator, takes_modulus: bool = True) -> Callable[[Callable[..., Any]], click.Command]:
    """A command on SEQUENCE. The function gets a `Job` first, and leaves its result there."""

    def decorate(function: Callable[..., Any]) -> click.Command:
        @wraps(function)
        def with_job(**given: Any) -> Any:
            job = Job(**{name: given.pop(name) for name in Job.OPTIONS if name in given})
            function(job, **given)
            return job

        reduction = modulus if takes_modulus else _no_modulus
        shared = together(click.argument("sequence"), reduction, *decorators, formula_options, as_json)
        epilog = "SEQUENCE is a name or A-number from the catalog, a formula, a file, or - for standard input."
        return click.command(cls=_OnSequence, epilog=epilog)(shared(limited(with_job)))

    return decorate
