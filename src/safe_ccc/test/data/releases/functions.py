"""Uses every function, keyword and result in both releases' docs/python.md."""

from math import isfinite

import safe_ccc

recording = safe_ccc.load(safe_ccc.shipped_bags()[0])
assert recording.speed.shape == recording.gap.shape and len(recording.time) == len(recording.speed)
options = {"profile": "paper", "config": None, "seat": 3, "ahead": 2, "delay": 0.0, "seed": 1}
options |= {"set": {"tau": 1.2}, "start": 1, "stop": 19, "filter": False, "retune": False}
run = safe_ccc.run(recording, beta=[0.1, 0.4], **options)
assert run.summary["steps"] == len(run.trace["gap"]) == 180 and not run.retunes
assert all(isinstance(note, str) for note in run.notes) and str(run)
tuned = safe_ccc.tune(recording, method="spectral", limits=None, **options)
assert len(tuned.gains.beta) == 2 and isfinite(tuned.cost) and tuned.wall_s > 0
study = safe_ccc.run_study(*safe_ccc.shipped_bags()[:2], method="spectral", profile="paper")
assert study.summary and isinstance(study.notes, list | tuple) and str(study)
(verdict,) = safe_ccc.run_scenarios("stuck_throttle").verdicts
assert (verdict.name, verdict.verdict) == ("stuck_throttle", "pass")
assert isinstance(verdict.detail, str) and not verdict.result.summary["collision"]
assert issubclass(safe_ccc.InputError, ValueError)
