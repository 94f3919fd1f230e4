"""One filter step against cbfpy's on the paper's barrier: the time, and the answer.

OPENBLAS_NUM_THREADS=1 ./ccc exec python benchmarks/filter_speed.py
It needs cbfpy: see requirements.txt.
"""

import os
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from timing import fastest

from safe_ccc.safety.barrier import paper_limit
from safe_ccc.safety.filter import SafetyFilter
from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options
from safe_ccc_common.signals import TARGET, RadarReading

State = tuple[float, float, float, float, float]  # gap, speed, lead speed and accel, desired
PAPER = Options(profile="paper").settings()


def cbfpy_step() -> Callable[[State], float]:
    # The settings that cbfpy recommends for its best speed on a CPU.
    os.environ.update(
        JAX_ENABLE_X64="1", JAX_PLATFORMS="cpu", XLA_FLAGS="--xla_cpu_multi_thread_eigen=false"
    )
    import jax.numpy as jnp
    from cbfpy import CBF, CBFConfig

    braking, barrier = PAPER.vehicle.max_braking, PAPER.barrier

    class Following(CBFConfig):
        def __init__(self) -> None:
            super().__init__(n=4, m=1, relax_qp=False, solver_tol=1e-7)

        def f(self, z: Any) -> Any:
            return jnp.array([z[2] - z[1], 0.0, z[3], 0.0])

        def g(self, z: Any) -> Any:
            return jnp.array([[0.0], [1.0], [0.0], [0.0]])

        def h_1(self, z: Any) -> Any:
            excess = jnp.maximum(z[1] - braking * barrier.tau, 0.0)
            overrun = excess**2 / (2 * braking) - z[2] ** 2 / (2 * barrier.lead_braking)
            return jnp.array([z[0] - z[1] * barrier.tau - jnp.maximum(overrun, 0.0)])

        def alpha(self, h: Any) -> Any:
            return barrier.gamma * h

    cbf = CBF.from_config(Following())
    return lambda s: float(np.asarray(cbf.safety_filter(np.array(s[:4]), np.array(s[4:])))[0])


def formula(state: State) -> float:
    return min(state[4], paper_limit(*state[:4], PAPER.vehicle.max_braking, PAPER.barrier))


def whole_step(profile: str) -> Callable[[State], float]:
    """The filter as the node uses it, with input checks, watchdogs and its memory of commands."""
    guard, clock = SafetyFilter(Options(profile=profile).settings(), 1.0), [1.0]

    def step(state: State) -> float:
        now = clock[0] = clock[0] + 0.1
        guard.on_odom(now, now, state[1])
        guard.on_radar(now, RadarReading(now, 0.0, TARGET, 1, state[0], state[2], state[3]))
        guard.on_desired(now, now, state[4])
        return guard.decide(now).accel

    return step


def timed(step: Callable[[State], float], states: Sequence[State]) -> tuple[float, list[float]]:
    seconds, answers = fastest(lambda: [step(state) for state in states], 5)
    return 1e6 * seconds / len(states), answers


def main() -> None:
    result = run(Options(profile="paper", retune=False).setup())
    trace, lead_accel = result.trace, result.setup.traffic.acceleration[:-1, 0]
    columns = trace["gap"], trace["speed"], trace["lead_speed"], lead_accel, trace["accel_desired"]
    states = [tuple(row) for row in np.column_stack(columns).tolist()]
    theirs, reference = timed(cbfpy_step(), states)
    acting = trace["filter_active"].mean()
    print(f"cbfpy: {theirs:.1f} µs a step; the filter acts in {acting:.0%} of {len(states)} states")
    for name, step, comparable in (
        ("the paper's filter", formula, True),
        ("the same with input checks and watchdogs", whole_step("paper"), True),
        ("the sampled filter with input checks and watchdogs", whole_step("default"), False),
    ):
        ours, answers = timed(step, states)
        difference = f", differs by {np.abs(np.subtract(answers, reference)).max():.1e} m/s²"
        print(f"{name}: {ours:.2f} µs, {theirs / ours:.1f} times faster{difference * comparable}")


if __name__ == "__main__":
    main()
