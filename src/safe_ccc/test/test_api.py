import copy
import json
import pickle
import re
import subprocess
import sys
from dataclasses import replace
from html import unescape
from pprint import pformat

import pytest
import yaml

import safe_ccc
from safe_ccc.sim.comparison import HEADLINE


def test_importing_the_package_loads_nothing_heavy():
    code = """if True:
        import sys, safe_ccc
        assert "numpy" not in sys.modules
        dict(safe_ccc.run(stop=5).summary)
        assert not {"matplotlib", "numba"} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_exports_survive_importing_the_subpackages():
    import safe_ccc.report.study

    assert all(callable(getattr(safe_ccc, name)) for name in safe_ccc.__all__)
    assert set(safe_ccc.__all__) <= set(dir(safe_ccc))
    assert not hasattr(safe_ccc, "Reportable")


def test_run_does_what_the_command_does(cli):
    bag = safe_ccc.shipped_bags()[1]
    words = ["run", bag, "--profile=truck", "--ahead=2", "--to=30", "--set=tau=1.2"]
    run = safe_ccc.run(safe_ccc.load(bag), profile="truck", ahead=2, stop=30, set={"tau": 1.2})
    assert run.summary | {"wall_s": 0} == cli.json(*words) | {"wall_s": 0}
    assert f"{run}\n" == cli(*words).stdout


@pytest.fixture(scope="module")
def finished():
    return safe_ccc.run(stop=40, beta="0,0.2,0.6")


def test_acc_is_simulated_only_for_those_who_read_its_figures(finished):
    run = replace(finished)
    summary = run.summary
    summary["mine"] = summary.pop("steps") + summary.get("retunes") + ("beta" in summary)
    assert "acc" not in vars(run) and run.summary["mine"] == 401
    used, acc = summary["energy_kj_per_kg"], summary["acc_energy_kj_per_kg"]
    assert summary["saving_pct"] == run.saving_pct["acc"] == pytest.approx(100 - 100 * used / acc)


@pytest.mark.parametrize(
    "use",
    [
        *(dict, list, len, repr, str, json.dumps, yaml.dump, yaml.safe_dump, pformat),
        *(copy.copy, copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))),
        lambda each: json.dumps([each], indent=1, sort_keys=True),
        lambda each: {**each},
        lambda each: each | {},
        lambda each: {} | each,
        lambda each: each.copy(),
        lambda each: list(each.values()),
        lambda each: "saving_pct" in each,
        lambda each: each.get("saving_pct"),
        "{saving_pct}".format_map,
    ],
)
def test_the_summary_works_wherever_a_dict_does(finished, use):
    def unread():
        run = replace(finished)
        vars(run)["acc"] = finished.acc
        return run.summary

    plain = {key: finished.summary[key] for key in [*finished.result.summary, *HEADLINE]}
    assert use(unread()) == use(plain)
    assert plain == unread() == unread() and isinstance(unread(), dict)


@pytest.mark.parametrize("method", ["spectral", "grid"])
def test_tune_does_what_the_command_does(cli, method):
    bags = safe_ccc.shipped_bags()[:2]
    tuned = safe_ccc.tune(*bags, method=method, ahead=2, stop=100)
    printed = cli.json("tune", *bags, "--method", method, "--ahead=2", "--to=100")
    assert (list(tuned.gains.beta), tuned.cost) == (printed["beta"], printed["cost"])


def test_a_result_shows_its_report_in_a_notebook(tmp_path):
    run = safe_ccc.run(stop=10)
    run.report(tmp_path / "run.html")
    framed = re.fullmatch(r'<iframe srcdoc="([^"]*)"[^>]*></iframe>', run._repr_html_())
    assert unescape(framed[1]) == (tmp_path / "run.html").read_text()


def test_scenarios_report_puts_failures_first():
    scenarios = safe_ccc.run_scenarios("ccrs_10", "stuck_*", filter=False)
    assert [row.verdict for row in scenarios.verdicts] == ["pass", "fail"]
    page = scenarios.html()
    assert page.index("stuck_throttle") < page.index("ccrs_10") < page.index("<svg")
    assert page.count("<svg") == 2


def test_bad_input_raises_input_error(tmp_path):
    with pytest.raises(safe_ccc.InputError, match="cannot read"):
        safe_ccc.run(tmp_path / "missing.csv")
    with pytest.raises(safe_ccc.InputError, match="needs a recording"):
        safe_ccc.tune()
