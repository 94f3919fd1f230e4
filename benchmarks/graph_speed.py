"""Speed, start-up and memory of the lockstep graph.

./ccc exec python benchmarks/graph_speed.py [--hour]
"""

import argparse
from time import time

import psutil

from safe_ccc.graph.supervisor import Supervisor
from safe_ccc.sim.graph import SimOptions, prepare_simulation, supervise
from safe_ccc.sim.options import Options, Source
from v2v_sim.synthetic import synthesize


def measure(source: Source, options: Options) -> None:
    first_step: list[float] = []
    memory: list[dict[str, float]] = []  # at each tenth of the run
    with (
        prepare_simulation(source, options, SimOptions(print_progress=True)) as simulation,
        Supervisor(simulation.graph) as supervisor,
    ):
        nodes = {name: psutil.Process(p.pid) for name, p in supervisor.processes.items()}

        def on_progress(steps: int) -> None:
            first_step.append(time())
            if len(memory) < 9 and steps > (len(memory) + 1) * simulation.setup.steps / 10:
                memory.append(
                    {name: node.memory_info().rss / 2**20 for name, node in nodes.items()}
                )

        figures = supervise(simulation, supervisor, on_progress)[0].summary
    print(f"{figures['duration_s'] / figures['wall_s']:.1f} times faster than real time")
    if source is None:
        print(f"first step {first_step[0] - psutil.Process().create_time():.1f} s after the start")
    for name in nodes:
        print(f"{name:<16} {memory[1][name]:6.1f} MB at 20 %, {memory[-1][name]:6.1f} MB at 90 %")


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--hour", action="store_true", help="an hour, with new IDs every 2 s")
    if parser.parse_args().hour:
        measure(synthesize(1, 3600.0), Options(set={"v2v_id_lifetime": 2}))
    else:
        measure(None, Options())


if __name__ == "__main__":
    main()
