"""--json, as R and the shell meet it. The fixture checks that the output is one document."""

from pathlib import Path

import pandas as pd


def test_learn_gives_its_tables_and_names_stay_text(program, sim):
    names = ["007", "1", "2", "3", "4", "5", "=6", "é\"'"]
    sim.opinions.set_axis(names, axis=1).to_csv("data.csv")
    document = program("learn", "data.csv", "--out", "learned")
    assert (document["command"], document["status"], document["error"]) == ("learn", 0, None)
    assert sorted(row["name"] for row in document["agents"]) == sorted(names)
    stored = pd.read_csv("learned/edges.csv")
    assert [row["probability"] for row in document["edges"]] == list(stored["probability"])
    assert document["warnings"] == [one["message"] for one in document["model"]["warnings"]]

    forecast = program("predict", "learned", "--steps", "2")["forecast"]
    assert len(forecast) == 3 * len(names)


def test_every_command_gives_its_result(program):
    Path("e.yaml").write_text("{generate: {agents: 4}, strategies: [ols], repeats: 2}")
    assert len(program("simulate", "--steps=3", "--out=sim")["opinions"]) == 4
    assert program("inspect", "sim/opinions.csv")["columns"][0]["column"] == "time"
    for shard in "12":
        assert program("run", "e.yaml", f"--shard={shard}/2", f"--out=parts/{shard}")["status"] == 0
    assert len(program("merge", "parts", "--out=all")["results"]) == 2
    assert len(program("run", "e.yaml", "--out=whole")["results"]) == 2
    assert "degroot" in [row["name"] for row in program("list")["rules"]]
    assert "properties" in program("schema")["schema"]
    assert "is valid" in program("validate", "e.yaml")["text"]
    assert "report.html" in program("report", "all")["text"]


def test_a_failure_is_a_document_too(program):
    for words in (["learn", "absent.csv", "--out=x"], ["learn", "--absent"], ["absent"]):
        document = program(*words)
        assert document["status"] == 2
        assert "absent" in document["error"]
