import json
import os
import re
import shutil
import subprocess
from random import Random
from types import SimpleNamespace

import pytest
import truth
from hypothesis import settings

from christol import cli

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def random(request):
    """Seeded by the test's own name."""
    return Random(request.node.name)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CHRISTOL_TRACEBACK", "1")

    def call(*arguments):
        status = cli.run([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        lines = [json.loads(line) for line in out.splitlines()] if "--json" in arguments else []
        return SimpleNamespace(status=status, out=out, err=err, lines=lines, json=lines[0] if lines else None)

    return call


@pytest.fixture
def walnut(tmp_path):
    """Decides statements with the real prover. `make walnut` fetches it."""
    jar = truth.ROOT / "build/walnut/walnut.jar"
    if not (shutil.which("java") and jar.exists()):
        (pytest.fail if os.environ.get("CHRISTOL_REQUIRE_TOOLS") else pytest.skip)("needs Java and `make walnut`")
    for folder in ("Result", "Automata Library", "Word Automata Library"):
        (tmp_path / folder).mkdir()

    def decide(automata, statements):
        for name, a in automata.items():
            a.save(tmp_path / "Word Automata Library" / f"{name}.txt")
        script = "".join(f'eval t{i} "{statement}";\n' for i, statement in enumerate(statements))
        done = subprocess.run(["java", "-jar", jar], input=script, cwd=tmp_path, capture_output=True, text=True)
        return [verdict == "TRUE" for verdict in re.findall(r"^(TRUE|FALSE)$", done.stdout, re.MULTILINE)]

    return decide
