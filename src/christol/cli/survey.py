from __future__ import annotations

import json
import os
import tempfile
from contextlib import closing
from typing import Any

import click

from christol import survey
from christol.cli.common import inputs, options, terminal
from christol.errors import ChristolError, InputError, counted
from christol.formats import files
from christol.support import budget


def _sources(
    sequences: tuple[str, ...], lists: tuple[str, ...], terms: str | None, offset: int | None
) -> tuple[list[survey.cases.Source], list[str]]:
    found, remarks = [], []
    if sequences[1:] and (stray := next(filter(survey.cells.is_number, sequences), None)):
        raise InputError(f"{stray.strip()} is no sequence. Several primes or powers take commas, as in --primes 2,3,5")
    for argument in (*sequences, *lists):
        data = inputs.file_content(argument) if argument not in lists else inputs.required_content(argument)
        listed, said = survey.sources.sources_of(argument, data, terms, offset)
        found += listed
        remarks += said
    found, repeats = survey.sources.distinct(found)
    return found, remarks + repeats


def _formulas(others: dict[str, str]) -> tuple[tuple[str, str], ...]:
    """A record keeps the text, so that it cannot mix with those from an edited file."""
    if file := next((text for text in others.values() if inputs.file_content(text) is not None), None):
        raise InputError(f"in a survey, --let takes a name from the catalog or a formula, and {file} is a file")
    return tuple(others.items())


def _how_to_resume(store: survey.store.Store, finished: str) -> str:
    """A survey that has no database is given one."""
    if store.path is not None:
        return f"{store.path} keeps what was finished: {finished}. To resume, run the same command again."
    name = f"survey-{os.urandom(4).hex()}.sqlite"
    store.copy_to(path := name if os.access(".", os.W_OK) else os.path.join(tempfile.gettempdir(), name))
    return f"{path} keeps what was finished: {finished}. To resume, run the same command with --db {path}"


@click.command()
@click.argument("sequences", metavar="SEQUENCE...", nargs=-1)
@click.option("--file", "lists", metavar="FILE", multiple=True, help="A text or CSV file of sequences.")
@click.option("--primes", required=True, metavar="RANGE", help="Such as 2..1000, 2-100 or 5,13,31..61.")
@click.option("--power", "--powers", default="1", metavar="RANGE", help="Such as 2, or 1..8. Default: 1.")
@options.whole("--residue", what="the residue", metavar="R", help="Ask whether this residue is attained.")
@click.option("--ask", type=click.Choice(["forbidden", "states", "lucas"]), help="Or this. Default: forbidden.")
@click.option("--claim", metavar="TEXT", help='Or prove a claim, such as "a(p*n) == a(n)".')
@options.others
@options.start
@options.triangle
@click.option("--terms", metavar="LIST", help="Terms from a(0) on, which pick a root.")
@options.whole("--offset", what="the offset", help="The first index of the sequence.")
@click.option("--db", metavar="FILE", help="Keep each case in this SQLite file, and resume from it.")
@options.flag("--retry", "Try undecided cases again even under the same limits.")
@options.whole("--workers", what="--workers", help="Processes on this machine. Default: one for each core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler instead.")
@options.output("all cases of this survey: .csv or .jsonl")
@options.as_json
@options.limit_options
def command(
    sequences: tuple[str, ...],
    lists: tuple[str, ...],
    primes: str,
    power: str,
    residue: int | None,
    ask: str | None,
    claim: str | None,
    others: dict[str, str],
    start: int,
    triangle: bool,
    terms: str | None,
    offset: int | None,
    db: str | None,
    retry: bool,
    workers: int | None,
    scheduler: str | None,
    output: str | None,
    format: str | None,
    as_json: bool,
    **limits: Any,
) -> int:
    """Ask one question over many primes, powers and sequences.

    \b
      christol survey motzkin --primes 2..1000 --power 2 --residue 0 --db motzkin.sqlite
      christol survey apery --primes 5..1000 --power 3 --claim "a(p*n) == a(n)"

    A SEQUENCE may also be a file that lists many. The limits apply to each case.
    """
    if [residue, ask, claim].count(None) < 2:
        raise InputError("a survey asks one question: give only one of --residue, --ask and --claim")
    if claim is None:
        options.refuse("names a sequence in a claim, so it goes with --claim", "others")
    if workers is not None and not 1 <= workers <= 1024:
        raise InputError("--workers must be from 1 to 1024")
    if scheduler is not None:
        options.refuse("counts processes on this machine, so it does not go with --scheduler", "workers")
    if scheduler == "":
        terminal.tell("--scheduler is empty, so the survey runs on this machine")
    if output is None:
        options.refuse("says how to write the file of -o, which is missing", "format")
    if db is None:
        options.refuse("goes with --db, which holds the cases to try again", "retry")
    if ask == "states":
        options.refuse("does not go with --ask states, which counts the states for all indices", "start", "triangle")
    with budget.limits(**limits):
        kind = None if output is None else files.chosen_format(output, format, ("csv", "jsonl"), "a survey")
    if output is not None and os.path.realpath(output) in map(
        os.path.realpath, filter(None, [db, terms, *sequences, *lists])
    ):
        raise InputError(f"-o would write over {output}, which this survey uses")
    found, remarks = _sources(sequences, lists, inputs.text_of(terms), offset)
    what = "claim" if claim is not None else "residue" if residue is not None else ask or "forbidden"
    question = survey.cases.Question(what, residue or 0, start, triangle, (claim or "").strip(), _formulas(others))
    asked = survey.cases.grid(found, primes, power, question)
    terminal.paragraphs(remarks, to_stderr=as_json)
    records = []
    with closing(survey.store.Store(db, terminal.tell)) as store, terminal.progress() as report:
        runner = survey.running.Survey(store, limits, workers, scheduler, retry, report, terminal.tell)
        try:
            with closing(runner.records(asked)) as finished:
                for record in finished:
                    records.append(record)
                    if as_json:
                        print(json.dumps(record), flush=True)
        except (ChristolError, KeyboardInterrupt) as error:
            if runner.finished and (db or isinstance(error, ChristolError)):
                error.add_note(_how_to_resume(store, f"{runner.finished:,} of {counted(len(asked), 'case')}"))
            raise
        except BrokenPipeError:
            terminal.tell(f"the output was closed, so the survey stopped after {runner.finished:,} of {len(asked):,}")
            raise
    if store.waiting:
        terminal.tell(
            f"another program has locked {db}, so {store.waiting_room} holds {counted(len(store.waiting), 'case')} for "
            "now. Once that program lets go, run the same command again to move everything into the database"
        )
    if kind:
        files.write_text(str(output), survey.reports.exported(records, kind))
    remarks = [
        f"The database had read {source.formula} as {reading}, which is another sequence. Those cases were run again."
        for (source, reading), is_misread in runner.misread.items()
        if is_misread
    ]
    if runner.given_up:
        remarks.append(f"The database had {counted(runner.given_up, 'undecided case')}, which --retry would run again.")
    words = [*remarks, *survey.reports.summary(asked, records, runner.resumed), *([f"Saved {output}."] if kind else [])]
    terminal.paragraphs(words, to_stderr=as_json)
    statuses = {record["status"] for record in records}
    return 2 if statuses == {"refused"} else 3 if "undecided" in statuses else 0
