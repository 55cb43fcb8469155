from christol.reproduce import beyond, checks, figures


def test_the_paper_is_reproduced(run):
    done = run("reproduce", "--json")
    assert done.status == 0 and len(done.json["rows"]) > 60 and len(done.json["open"]) == 7


def test_a_disagreement_with_the_paper_fails(run, monkeypatch):
    monkeypatch.setattr(figures, "STATES", (("3.1", "catalan", 2, "binned", 5),))
    monkeypatch.setattr(checks, "rows", lambda slow: list(checks._states(slow)))
    monkeypatch.setattr(beyond, "findings", list)
    done = run("reproduce")
    assert done.status == 1 and "DISAGREES" in done.out
