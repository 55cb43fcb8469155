from __future__ import annotations

import click

from christol import formats, support
from christol.cli.common import options
from christol.cli.common.job import Job
from christol.errors import InputError
from christol.formats import files

_TABLE = 600  # transitions that are printed unasked


@options.on_sequence(
    options.order,
    options.method,
    options.flag("--repair", "Minimise, and put the first terms right, after one of the paper's methods."),
    options.flag("--polynomials", "Show the polynomial of each state, or each step of an Ore method."),
    click.option("--digits", metavar="D,...", help="Restrict to the n that have only these digits."),
    click.option("--subsequence", metavar="C,D", help="Take a(C*n + D)."),
    options.everything,
    options.automaton_output,
)
def command(
    job: Job,
    order: str | None,
    repair: bool,
    polynomials: bool,
    digits: str | None,
    subsequence: str | None,
    everything: bool,
) -> None:
    """Build the minimal automaton, and print, save or draw it."""
    kind = job.file_format(files.OF_AUTOMATA, "an automaton")
    a = job.automaton(order)
    if polynomials and a.steps:
        job.say("\n".join(f"{name}: {step}" for name, step in a.steps.items()), steps=a.steps)
        polynomials = False
    a = a.repaired() if repair else a
    if subsequence is not None:
        if len(pair := options.numbers(subsequence, "--subsequence")) != 2:
            raise InputError("--subsequence takes two numbers: 2,1 is a(2n + 1)")
        a = a.subsequence(*pair)
        c, d = map(support.integers.decimal, pair)
        job.say(f"What follows is for the subsequence a({c}*n + {d}), from n = {a.offset} on.", subsequence=pair)
    if digits is not None:
        a = a.restricted(kept := options.numbers(digits, "a digit"))
        job.say(f"Only the n whose digits are among {', '.join(map(str, kept))} have an output.", digits=kept)
    labels = a.polynomials if polynomials else None
    if polynomials and labels is None:
        raise InputError("only an automaton straight from one of the paper's methods has polynomials")
    job.say_size(a, bool(repair or digits or subsequence))
    job.say(states=len(a), base=a.base, order=a.order, valid_from=a.valid_from)
    if everything or labels or a.transitions.size <= _TABLE:
        job.say(transitions=a.transitions, outputs=formats.tables.outputs(a.outputs), polynomials=labels)
        table = formats.tables.state_table(a.transitions, a.outputs, a.base, len(a.indices), labels)
        job.say("" if kind or job.as_json else "\n".join(table))
    job.save(a, kind, polynomials=polynomials)
