"""`scenarios`: the safety manoeuvres, the everyday cases and random campaigns."""

import argparse
import shlex
import sys
from collections import Counter
from dataclasses import replace
from math import isfinite
from pathlib import Path
from typing import TYPE_CHECKING

from safe_ccc.cli import shared
from safe_ccc_common.errors import InputError
from safe_ccc_common.files import atomic_write

if TYPE_CHECKING:
    from safe_ccc.sim.options import Options
    from safe_ccc.sim.scenarios.judging import Verdict
    from safe_ccc.sim.scenarios.script import Scenario

REPORTED_FAILURES = 6  # of a campaign, with their plots


def add_commands(commands: argparse._SubParsersAction) -> None:
    """Adds `scenarios` to the parser."""
    parser = commands.add_parser("scenarios", help="run manoeuvres or a random campaign")
    parser.set_defaults(handler=_scenarios)
    parser.add_argument("names", nargs="*", metavar="NAME", help="or a pattern; default: all")
    parser.add_argument("--list", action="store_true", help="describe them instead")
    parser.add_argument("--graph", action="store_true", help="run through the ROS graph")
    parser.add_argument("--rate", type=float, metavar="X", help="the graph at X times real time")
    parser.add_argument("--campaign", type=int, metavar="N", help="N seeded random runs instead")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask cluster for the campaign")
    parser.add_argument("--replay", type=int, metavar="I", help="run number I of the campaign")
    parser.add_argument("--trace", type=Path, metavar="FILE", help="a single scenario's CSV")
    shared.add_parameter_options(parser)
    shared.add_json_option(parser)
    shared.add_report_option(parser)


def _scenarios(args: argparse.Namespace) -> int:
    from safe_ccc.control.configuration_check import configuration_warnings
    from safe_ccc.graph.supervisor import GraphError
    from safe_ccc.sim.scenarios.judging import FAIL

    shared.check_outputs([args.trace, args.report], args.config or [])
    options = shared.options_from(args)
    if args.campaign is not None:
        return _campaign(args, options)
    if args.scheduler:
        raise InputError("--scheduler goes with --campaign")
    scenarios = _select(args, options)
    if args.list:
        described = {scenario.name: scenario.description for scenario in scenarios}
        lines = (f"{name:<30}{text}" for name, text in described.items())
        shared.print_json(described) if args.json else print(*lines, sep="\n")
        return 0
    if args.trace and len(scenarios) > 1:
        raise InputError(f"--trace takes one scenario, and {len(scenarios)} are chosen")
    shared.print_notes(configuration_warnings(options.settings()))
    verdicts: list[Verdict] = []
    try:
        with shared.progress_bar("Scenarios", len(scenarios)) as draw:
            for scenario in scenarios:
                verdicts.append(_play(scenario, options, args))
                draw(len(verdicts))
    except GraphError as error:
        print(f"safe-ccc: {error}", file=sys.stderr)
        return shared.NODE_DIED
    if args.trace:
        atomic_write(args.trace, verdicts[0].result.trace_csv())
    if args.report:
        from safe_ccc.report.scenarios import scenarios_page

        atomic_write(args.report, scenarios_page(verdicts, options.settings(), _command(args)))
    _print_verdicts(verdicts, args.json)
    return shared.FAILED if any(row.verdict == FAIL for row in verdicts) else 0


def _select(args: argparse.Namespace, options: "Options") -> list["Scenario"]:
    from safe_ccc.sim.scenarios.catalog import catalog, select
    from safe_ccc.sim.scenarios.everyday import everyday, for_graph
    from safe_ccc.sim.scenarios.random_run import random_run

    if args.replay is not None:
        if args.names:
            raise InputError("--replay takes no scenario names")
        return [random_run(args.replay, options.settings(), options.chosen())]
    settings = options.settings()
    scenarios = select(catalog(settings) + everyday(settings), args.names)
    if args.graph or args.rate is not None:
        scenarios, notes = for_graph(scenarios)
        shared.print_notes(notes)
    return scenarios


def _play(scenario: "Scenario", options: "Options", args: argparse.Namespace) -> "Verdict":
    from safe_ccc.sim.graph import SimOptions, run_graph
    from safe_ccc.sim.scenarios.judging import judge, play

    if not args.graph and args.rate is None:
        return play(scenario, options.settings())
    if scenario.vehicle_side:
        shared.print_notes([f"the graph plays only the traffic and parameters of {scenario.name}"])
    setup = scenario.setup(options.settings())
    recording = scenario.recording(setup.settings.timing.step)
    exact = type(options)(set=setup.settings.values())
    result = run_graph(recording, exact, SimOptions(rate=args.rate))
    return judge(scenario, replace(result, setup=setup))


def _print_verdicts(verdicts: list["Verdict"], as_json: bool) -> None:
    counts = Counter(row.verdict for row in verdicts)
    totals = {
        "passed": counts["pass"],
        "failed": counts["fail"],
        "unavoidable": counts["unavoidable"],
    }
    rows = [
        {
            "name": row.name,
            "verdict": row.verdict,
            "promised": row.promised,
            "min_h_m": row.min_h,
            "min_gap_m": row.result.summary["min_gap_m"],
            "hardest_braking_m_s2": max(0.0, float(-row.result.trace["accel"].min())),
            "impact_speed_m_s": row.impact_speed,
            "detail": row.detail,
        }
        for row in verdicts
    ]
    if as_json:
        shared.print_json({**totals, "scenarios": rows})
        return
    print(f"{'scenario':<29}{'needs':<10}{'min h':>8}{'min gap':>9}{'braking':>9}  verdict")
    for row in rows:
        h, gap = (f"{row[k]:.2f}" if row[k] is not None else "-" for k in ("min_h_m", "min_gap_m"))
        verdict = str(row["verdict"]) if row["verdict"] == "pass" else str(row["verdict"]).upper()
        print(
            f"{row['name']:<29}{'h ≥ 0' if row['promised'] else 'no crash':<10}{h:>8}{gap:>9}"
            f"{row['hardest_braking_m_s2']:>9.1f}  {verdict}  {row['detail']}".rstrip()
        )
    print("Scenarios: {passed} pass, {failed} fail, {unavoidable} unavoidable".format(**totals))


def _campaign(args: argparse.Namespace, options: "Options") -> int:
    from safe_ccc.sim.scenarios.campaign import run_campaign
    from safe_ccc.sim.scenarios.judging import play
    from safe_ccc.sim.scenarios.random_run import random_run
    from safe_ccc.sim.scenarios.rules import Rule

    if (
        args.names
        or args.list
        or args.graph
        or args.trace
        or (args.rate, args.replay) != (None, None)
    ):
        raise InputError("--campaign runs offline and alone; pick one of its runs with --replay")
    settings, fixed = options.settings(), options.chosen()
    replay = shlex.join(["safe-ccc", "scenarios", *shared.parameter_words(args)])
    with shared.progress_bar("Campaign", max(args.campaign, 1)) as draw:
        campaign = run_campaign(args.campaign, settings, fixed, args.scheduler, replay, draw)
    failures = campaign.failures
    collisions = sum(failure.collision for failure in failures)
    if args.report:
        from safe_ccc.report.scenarios import scenarios_page

        worst = sorted(failures, key=lambda failure: failure.min_h)[:REPORTED_FAILURES]
        scenarios = [random_run(failure.index, settings, fixed) for failure in worst]
        rows = [play(scenario, settings) for scenario in scenarios]
        atomic_write(args.report, scenarios_page(rows, settings, _command(args), campaign))
    if args.json:
        listed = [
            {
                "index": failure.index,
                "min_h_m": _finite(failure.min_h),
                "command": failure.command,
                "rules": [rule.name.lower() for rule in failure.broken],
            }
            for failure in failures
        ]
        counts = {"runs": campaign.runs, "violations": len(failures), "collisions": collisions}
        shared.print_json(
            {
                **counts,
                "seed": campaign.seed,
                "min_h_m": _finite(campaign.min_h),
                "failures": listed,
            }
        )
    else:
        for failure in failures:
            print(f"{failure.summary}: {failure.command}")
        unsafe = sum(Rule.BARRIER in failure.broken for failure in failures)
        others = sum(failure.broken != (Rule.BARRIER,) for failure in failures)
        print(
            f"{campaign.runs} runs: {unsafe} left the safe set, {collisions} collided, "
            f"{others} broke another rule; the smallest h was {campaign.min_h:.4f} m"
        )
    return shared.FAILED if failures else 0


def _finite(h: float) -> float | None:
    """None where the driver never got to engage."""
    return h if isfinite(h) else None


def _command(args: argparse.Namespace) -> list[str]:
    return ["safe-ccc", *args.words]
