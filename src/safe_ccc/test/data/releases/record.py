"""Stores what a release offers and writes, for test_release.py. Run it in that release's checkout:

./ccc exec python record.py FOLDER
"""

import json
import re
import subprocess
import sys
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

import safe_ccc

PAPER_RUN = "--profile", "paper", "--beta", "0.1,0.4"


def cli(*words):
    command = [sys.executable, "-m", "safe_ccc", *map(str, words)]
    return subprocess.check_output(command, text=True)


def definitions(checkout):
    """A digest of each message and service, without its comments and spacing."""
    files = sorted(checkout.glob("src/safe_ccc_msgs/[ms][sr][gv]/*"))
    words = {file.name: re.sub("#.*", "", file.read_text("utf-8")).split() for file in files}
    return {name: sha256(" ".join(text).encode()).hexdigest()[:12] for name, text in words.items()}


def flags(command):
    return " ".join(sorted(set(re.findall(r"(?<![\w-])--[a-z][\w-]+", cli(command, "--help")))))


def main():
    folder = Path(sys.argv[1])
    bag, source = folder / "bag", safe_ccc.shipped_bags()[0]
    if not bag.exists():
        with TemporaryDirectory() as scratch:
            table = Path(scratch, "synthetic.csv")
            speeds = safe_ccc.load(source).speed[900:1101, :3]
            rows = (f"{k / 10},{','.join(map(str, row))}" for k, row in enumerate(speeds))
            table.write_text("\n".join(["time,speed1,speed2,speed3", *rows]))
            cli("import", table, "-o", bag)
    cli("sim", bag, "--to", 2, "--no-retune", "--record", folder / "recorded")
    tuned = cli("tune", source, "--to", 120, "-o", folder / "tuned.yaml", "--json")
    run = safe_ccc.run(bag, profile="truck", retune=False)
    everything = json.loads(json.dumps(run.result.setup.settings.values()))
    dump = yaml.safe_dump({"/**": {"ros__parameters": everything}}, default_flow_style=None)
    (folder / "every_parameter.yaml").write_text(dump)
    commands = re.findall(r"^    (\w+)  ", cli("--help"), re.MULTILINE)
    commands += re.findall(r"^    (\w+)$", cli("--help"), re.MULTILINE)
    paper = json.loads(cli("run", bag, *PAPER_RUN, "--json"))
    offered = {
        "exports": " ".join(safe_ccc.__all__),
        "flags": {command: flags(command) for command in commands},
        "definitions": definitions(Path.cwd()),
        "trace": " ".join(run.trace),
        "tune": " ".join(json.loads(tuned)),
        "paper_run": {key: figure for key, figure in paper.items() if key != "wall_s"},
    }
    (folder / "offered.yaml").write_text(yaml.safe_dump(offered, sort_keys=False, width=100))


if __name__ == "__main__":
    main()
