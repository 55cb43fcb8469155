import json
from random import Random
from types import SimpleNamespace

import pytest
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
