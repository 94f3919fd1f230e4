"""The notebook of both releases' docs/python.md."""

import safe_ccc

first, second, *_ = safe_ccc.shipped_bags()  # or the paths of your own recordings
tuned = safe_ccc.tune(first, method="grid")
run = safe_ccc.run(second, set=tuned.gains._asdict(), retune=False)
print(run.summary["energy_kj_per_kg"], run.trace["gap"].max())
run.report("run.html")
