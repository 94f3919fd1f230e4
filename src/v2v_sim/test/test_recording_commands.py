import argparse
import json

import pytest

from safe_ccc_common.errors import InputError

commands = pytest.importorskip("safe_ccc.cli.recording_commands")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    parser = argparse.ArgumentParser()
    commands.add_commands(parser.add_subparsers())

    def output_of(words):
        args = parser.parse_args(words.split())
        assert args.handler(args) == 0
        return capsys.readouterr().out

    return output_of


def test_import_then_info(run, tmp_path):
    (tmp_path / "a.csv").write_text("time,speed1,speed2,gap2\n0,20,19,30\n0.5,21,,\n1,22,,\n")
    imported = json.loads(run("import a.csv -o bag --json"))
    assert imported == {"bag": "bag", **json.loads(run("info bag --json"))}
    assert "1 s at 2 Hz" in run("info a.csv")
    with pytest.raises(InputError, match="--force"):
        run("import a.csv -o bag")
    assert "Wrote bag: vehicles 1-2" in run("import a.csv -o bag --force")
    with pytest.raises(InputError, match="holds the input"):
        run("import bag -o bag --force")


def test_synthesize(run):
    assert run("synthesize --seed 8 9 --duration 2 --vehicles 3").split() == [
        "bags/synthetic_8",
        "bags/synthetic_9",
    ]
    facts = json.loads(run("info bags/synthetic_9 --json"))
    assert (facts["synthetic"], facts["duration_s"], len(facts["vehicles"])) == (True, 2, 3)


def test_fetch_from_a_mirror_in_a_folder(run, recordings):
    mirror = (recordings / "michigan").absolute().as_uri()
    bags = json.loads(run(f"fetch --base-url {mirror} --json"))["bags"]
    assert bags == [f"datasets/8vehicles_{number}" for number in range(1, 6)]
