from __future__ import annotations

import json
import textwrap

import click

from christol import reproduce
from christol.cli.common import options, terminal
from christol.support import budget


@click.command()
@options.flag("--slow", "Also run Algorithm 2 on the Motzkin numbers mod 169, which takes minutes.")
@options.as_json
def command(slow: bool, as_json: bool) -> int:
    """Recompute Rowland and Yassawi's paper, and go beyond it."""
    with terminal.progress() as report, budget.limits(progress=report):
        rows, findings = reproduce.checks.rows(slow), reproduce.beyond.findings()
    agree = all(row.agrees for row in rows)
    if as_json:
        checked = [row._asdict() | {"agrees": row.agrees} for row in rows]
        print(json.dumps({"agree": agree, "rows": checked, "open": [f._asdict() for f in findings]}))
        return int(not agree)

    def paragraph(text: str, first: str = "", rest: str = " " * 16) -> None:
        print(textwrap.fill(text, terminal.width(), initial_indent=first or rest, subsequent_indent=rest))

    for row in rows:
        paragraph(row.statement, f"{row.section:5}{'agrees' if row.agrees else 'DISAGREES':11}")
        figures = [f"paper: {row.paper}", f"ours:  {row.ours}"]
        for line in figures if len(str(row.paper)) > 30 else ["   ".join(figures)]:
            paragraph(line)
        if row.remark:
            paragraph(f"remark: {row.remark}")
    print(f"\n{sum(row.agrees for row in rows)} of {len(rows)} rows agree.\n\nWhat the paper left open")
    for finding in findings:
        print()
        paragraph(finding.question, "  ", "  ")
        for line in finding.evidence:
            paragraph(line, "    ", "      ")
    return int(not agree)
