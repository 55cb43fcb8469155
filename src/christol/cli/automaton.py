from __future__ import annotations

from typing import TYPE_CHECKING

import click

from christol.cli.common import options
from christol.errors import InputError
from christol.formats import files
from christol.support.integers import decimal

if TYPE_CHECKING:
    from christol.cli.common.job import Job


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
    from christol.formats import phrases as statements
    from christol.formats import tables

    kind = job.file_format(files.OF_AUTOMATA, "an automaton")
    a = job.automaton(order)
    minimal = repair or bool(job.source._linear() or digits or subsequence)
    if polynomials and a._steps:
        job.say("\n".join(f"{name}: {step}" for name, step in a._steps.items()))
        job.say(steps={name: str(step) for name, step in a._steps.items()})
        polynomials = False
    a = a.repaired() if repair else a
    if subsequence is not None:
        if len(pair := options.numbers(subsequence, "--subsequence")) != 2:
            raise InputError("--subsequence takes two numbers: 2,1 is a(2n + 1)")
        a = a.subsequence(*pair)
        c, d = map(decimal, pair)
        job.say(f"What follows is for the subsequence a({c}*n + {d}), from n = {a.offset} on.", subsequence=pair)
    if digits is not None:
        a = a.restricted(kept := options.numbers(digits, "a digit"))
        job.say(f"Only the n whose digits are among {', '.join(map(str, kept))} have an output.", digits=kept)
    if polynomials and a._labels is None:
        raise InputError("only an automaton straight from one of the paper's methods has polynomials")
    labels = a.polynomials if polynomials else None
    job.say(statements.size(a, minimal), states=len(a), base=a.base, order=a.order, valid_from=a.valid_from)
    if everything or labels or a.transitions.size <= _TABLE:
        job.say(transitions=a.transitions, outputs=tables.outputs(a._a), polynomials=labels)
        job.say("" if kind or job.as_json else "\n".join(tables.state_table(a._a, labels)))
    job.save(a, kind, polynomials=polynomials)
