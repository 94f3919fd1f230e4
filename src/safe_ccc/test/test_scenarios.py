import json
import shlex
import sys

import pytest

from safe_ccc.parameters.profiles import share
from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options
from safe_ccc.sim.scenarios.catalog import catalog, select
from safe_ccc.sim.scenarios.judging import play

LONG = pytest.mark.long
VARIANTS = {
    "plain": {"beta": "0,0.2,0.6"},
    "six_ahead": {"ahead": 6},
    "truck": {"profile": "truck"},
    "realistic": {"config": share() / "config/realistic.yaml"},
}
HARDEST = ["lead_brakes_from_30", "cut_in_10m", "cut_in_too_close", "radar_silent", "v2v_late"]


def verdicts(names, **options):
    settings = Options(**options).settings()
    return {s.name: play(s, settings) for s in select(catalog(settings), names)}


@pytest.mark.parametrize(
    ("options", "names"),
    [
        pytest.param({}, [], id="default"),
        *(pytest.param(each, HARDEST, id=f"{name}_hardest") for name, each in VARIANTS.items()),
        *(pytest.param(each, [], id=name, marks=LONG) for name, each in VARIANTS.items()),
    ],
)
def test_no_scenario_fails(options, names):
    judged = verdicts(names, **options)
    assert {name: v.detail for name, v in judged.items() if v.verdict == "fail"} == {}
    assert judged["cut_in_too_close"].verdict == "unavoidable"
    assert judged["cut_in_too_close"].impact_speed > 10


def test_without_the_filter_avoidable_crashes_are_failures():
    names = ["lead_brakes_from_30", "stuck_throttle", "v2v_false_speedup"]
    judged = verdicts(names, filter=False, beta="0,0.2,0.6")
    assert {name: v.verdict for name, v in judged.items()} == dict.fromkeys(names, "fail")


def test_the_table_counts_no_unavoidable_crash_as_a_pass(cli):
    table = cli.json("scenarios", "cut_in_too_close", "ccrs_*")
    assert (table["passed"], table["failed"], table["unavoidable"]) == (4, 0, 1)
    assert cli("scenarios", "stuck_throttle", "--no-filter").returncode == 1
    assert "no scenario is called" in cli.error("scenarios", "moose_test")


def test_no_phantom_braking(chain):
    trace = run(Options().setup(chain(25, start_gap=15, duration=20))).trace
    assert trace["accel"].min() >= -3.5 - 1e-9
    assert (trace["h"][100:] >= 0).all()


@pytest.mark.parametrize(
    "speed", [5, 30, pytest.param(15, marks=LONG), pytest.param(25, marks=LONG)]
)
def test_radar_noise_never_wakes_the_filter(chain, speed):
    noise = {"radar_gap_noise": 0.15, "radar_speed_noise": 0.1}
    setup = Options(set=noise, retune=False).setup(chain(speed, speed, speed, duration=200))
    assert run(setup).summary["filter_active_pct"] == 0


@pytest.mark.parametrize("step", [0.05, pytest.param(0.02, marks=LONG)])
def test_the_control_rate_does_not_change_the_driving(step):
    def figures(step):
        setup = Options(set={"step": step}, stop=100, retune=False).setup()
        return run(setup).summary

    at_step, usual = figures(step), figures(0.1)
    assert at_step["min_h_m"] >= 0
    assert at_step["energy_kj_per_kg"] == pytest.approx(usual["energy_kj_per_kg"], rel=0.05)


@pytest.mark.parametrize("runs", [100, pytest.param(3000, marks=LONG)])
def test_a_campaign_finds_no_violation(cli, runs):
    assert cli.json("scenarios", "--campaign", runs)["violations"] == 0


@pytest.mark.parametrize(
    "words", [["--no-filter"], pytest.param(["--set", "filter=paper"], marks=LONG)]
)
def test_a_campaign_finds_violations_without_our_filter_and_replays_them(cli, words):
    done = cli("scenarios", "--campaign", 30, "--seed", 7, *words, "--json")
    failure = min(json.loads(done.stdout)["failures"], key=lambda each: each["min_h_m"] or 0)
    replayed = cli(*shlex.split(failure["command"])[1:], "--json")
    (row,) = json.loads(replayed.stdout)["scenarios"]
    assert (done.returncode, replayed.returncode) == (1, 1)
    assert row["min_h_m"] == failure["min_h_m"] < 0


def test_a_campaign_on_a_cluster_survives_a_dead_worker(cli, spawn):
    distributed = pytest.importorskip("distributed")
    words = "scenarios", "--campaign", 150, "--no-filter", "--json"
    with (
        distributed.LocalCluster(
            n_workers=0,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        address = cluster.scheduler_address
        worker = sys.executable, "-m", "distributed.cli.dask_worker", address, "--host=127.0.0.1"
        options = "--no-nanny", "--no-dashboard", "--dashboard-address=127.0.0.1:0", "--nthreads=1"
        workers = {name: spawn(*worker, *options, "--name", name) for name in "ab"}
        client.wait_for_workers(2, timeout=60)
        campaign = spawn(*cli.command, *words, "--scheduler", address)
        while not any(
            w.name == "a" and w.processing for w in list(cluster.scheduler.workers.values())
        ):
            assert campaign.poll() is None, campaign.communicate()
            client.scheduler_info()
        workers["a"].kill()
        output, errors = campaign.communicate(timeout=180)
    assert output == cli(*words).stdout, errors
    assert json.loads(output)["runs"] == 150
