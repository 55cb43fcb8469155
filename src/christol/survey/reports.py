"""A survey's records in words, and as CSV or JSON lines."""

from __future__ import annotations

import csv
import io
import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from christol.errors import counted, shorten
from christol.formats.tables import cell
from christol.survey.cases import Case, Record

_LISTED = 200


def _cell(value: Any) -> Any:
    if isinstance(value, list):
        return cell(" ".join(map(str, value)))
    return cell(value) if isinstance(value, str) else json.dumps(value) if value is not None else ""


def exported(records: Sequence[Record], kind: str) -> Iterator[str]:
    if kind == "jsonl":
        yield from (json.dumps(record) + "\n" for record in records)
        return
    text = io.StringIO()
    table = csv.DictWriter(text, list({name: None for record in records for name in record}), lineterminator="\n")
    table.writeheader()
    table.writerows({name: _cell(value) for name, value in record.items()} for record in records)
    yield text.getvalue()


def _modulus(record: Record) -> str:
    return f"{record['p']}^{record['power']}" if record["power"] > 1 else str(record["p"])


def _listed(texts: Sequence[str]) -> str:
    return ", ".join(texts[:_LISTED]) + f", ... ({len(texts):,} in all)" * (len(texts) > _LISTED)


def _introduction(record: Record) -> Iterator[str]:
    first = record["from"]
    scope = f", for {first} ≤ k ≤ n" if record["triangle"] else f", for n ≥ {first}"
    yield shorten(record["sequence"], 100) + scope * ("claim" not in record)
    yield f"  read as: {record['definition']}"
    if terms := record.get("first_terms"):
        yield f"  terms: {terms}, ..."
    yield from (f"  note: {note}" for note in record.get("notes", ()))
    yield from [f"  claim: {record.get('claim')}"] * ("claim" in record)


def _forbidden(record: Record) -> str:
    count = record["forbidden_count"]
    which = ", ".join(map(str, record["forbidden"])) if count <= 12 else f"{count:,} residues"
    return f"Forbidden mod {_modulus(record)}: {which}."


def _verdicts(records: Sequence[Record]) -> Iterator[str]:
    proved, refuted = ([r for r in records if r["proved"] is outcome] for outcome in (True, False))
    if proved:
        yield f"Proved mod {_listed(list(map(_modulus, proved)))}."
    if refuted:
        places = [f"{_modulus(r)} at {r['counterexample']}" + " or before" * ("least" in r) for r in refuted]
        yield f"Refuted mod {_listed(places)}."
    yield from (f"Mod {_modulus(group[0])}: {group[0]['statement']}" for group in (proved, refuted) if group)


def _findings(records: Sequence[Record]) -> list[str]:
    """For the cases of one sequence that have an answer."""
    kind, residue = records[0]["question"], records[0].get("residue")
    if kind == "claim":
        return list(_verdicts(records))
    if kind == "states":
        counts = [f"{r['states']} mod {_modulus(r)}" for r in records]
        return [f"States of the minimal automaton: {_listed(counts)}."]
    hits = [r for r in records if r.get("attained") is False or r.get("lucas") or r.get("forbidden_count")]
    moduli, rest = _listed(list(map(_modulus, hits))), len(records) - len(hits)
    others = (
        ("the other one" if rest == 1 else f"the other {rest:,}")
        if hits
        else f"all {rest:,} moduli"
        if rest > 1
        else "this modulus"
    )
    if kind == "forbidden":
        more = [f"There are forbidden residues for {len(hits) - _LISTED:,} more."] * (len(hits) > _LISTED)
        return [*map(_forbidden, hits[:_LISTED]), *more, *[f"Every residue is attained for {others}."] * bool(rest)]
    found, otherwise = {
        "residue": (f"{residue} is never attained mod {moduli}.", f"{residue} is attained for {others}."),
        "lucas": (f"There is a Lucas product mod {moduli}.", f"There is no Lucas product for {others}."),
    }[kind]
    return [found] * bool(hits) + [otherwise] * bool(rest)


def _remarks(records: Sequence[Record]) -> Iterator[str]:
    for status in ("conditional", "undecided", "refused"):
        if found := [r for r in records if r["status"] == status]:
            why = found[0].get("reason") or f"it is assumed that {' and '.join(found[0]['conditions'])}"
            lead = f"{status.title()} mod {_listed(list(map(_modulus, found)))}" + ". For the first" * (len(found) > 1)
            yield re.sub(r"(?<![.?])$", ".", f"{lead}: {why.splitlines()[0].rstrip(':')}")


def summary(cases: Sequence[Case], records: Sequence[Record], resumed: int) -> Iterator[str]:
    by_source = defaultdict(list)
    for case, record in zip(cases, records):
        by_source[case.source].append(record)
    for group in by_source.values():
        answered = [r for r in group if r["status"] in ("decided", "conditional")]
        yield from _introduction(answered[-1]) if answered else [shorten(group[0]["sequence"], 100)]
        yield from (f"  {line}" for line in [*(_findings(answered) if answered else ()), *_remarks(group)])
    counts = ", ".join(f"{count:,} {status}" for status, count in Counter(r["status"] for r in records).items())
    stored = f" {resumed:,} came from the database." * bool(resumed)
    yield f"{counted(len(records), 'case')}: {counts}.{stored}"
