"""A survey's records in words, and as CSV or JSON lines."""

from __future__ import annotations

import csv
import io
import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from christol.errors import shorten
from christol.formats.tables import cell
from christol.survey.cases import Record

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


def _reading(record: Record) -> Iterator[str]:
    yield f"read as: {record['definition']}"
    if terms := record.get("first_terms"):
        yield f"terms: {terms}, ..."


def _findings(records: Sequence[Record]) -> Iterator[str]:
    """For the cases of one sequence that have an answer."""
    kind, total = records[0]["question"], f"of the {len(records):,} moduli decided"
    if kind == "states":
        counts = [f"{r['states']} mod {_modulus(r)}" for r in records]
        yield f"States of the minimal automaton: {_listed(counts)}."
    hits = [_modulus(r) for r in records if r.get("attained") is False or r.get("lucas") or r.get("forbidden_count")]
    where = f"mod {_listed(hits)}" if hits else f"for none {total}"
    rest = bool(hits) and len(hits) < len(records)
    if kind == "residue":
        yield (
            f"{records[0]['residue']} is never attained {where}."
            if hits
            else f"{records[0]['residue']} is attained for each {total}."
        )
        yield f"It is attained for the other {len(records) - len(hits):,}." * rest
    elif kind == "lucas":
        yield (
            f"There is a Lucas product {where}."
            + f" The other {len(records) - len(hits):,} have a counterexample." * rest
        )
    elif kind == "forbidden":
        for r in [r for r in records if r["forbidden_count"]][:_LISTED]:
            few = r["forbidden"] if r["forbidden_count"] <= 12 else None
            yield (
                f"Forbidden mod {_modulus(r)}: "
                + (", ".join(map(str, few)) if few else f"{r['forbidden_count']:,} residues")
                + "."
            )
        yield f"And {len(hits) - _LISTED:,} more moduli with forbidden residues." * (len(hits) > _LISTED)
        yield f"Every residue is attained for {len(records) - len(hits):,} {total}." * (len(hits) < len(records))


def summary(records: Sequence[Record], resumed: int) -> Iterator[str]:
    by_sequence = defaultdict(list)
    for record in records:
        by_sequence[record["sequence"]].append(record)
    for name, group in by_sequence.items():
        answered = [r for r in group if r["status"] in ("decided", "conditional")]
        yield shorten(name, 100) + (f", for n ≥ {answered[0]['from']}" if answered else "")
        lines = [*_reading(answered[-1]), *_findings(answered)] if answered else []
        for status in ("conditional", "undecided", "refused"):
            if found := [r for r in group if r["status"] == status]:
                why = found[0].get("reason") or f"it is assumed that {' and '.join(found[0]['conditions'])}"
                first = "For the first, " if len(found) > 1 else "Here "
                lines.append(
                    f"{status.title()} mod {_listed(list(map(_modulus, found)))}. {first}{why.splitlines()[0]}."
                )
        yield from (f"  {line}" for line in lines if line)
    counts = ", ".join(f"{count:,} {status}" for status, count in Counter(r["status"] for r in records).items())
    yield (
        f"{len(records):,} case{'s' * (len(records) > 1)}: {counts}."
        + f" {resumed:,} came from the database." * bool(resumed)
    )
