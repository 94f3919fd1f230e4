import re
import subprocess
import sys
from html import unescape

import pytest

import safe_ccc


def test_importing_the_package_loads_nothing_heavy():
    code = """if True:
        import sys, safe_ccc
        assert "numpy" not in sys.modules
        safe_ccc.run(stop=5).summary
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
