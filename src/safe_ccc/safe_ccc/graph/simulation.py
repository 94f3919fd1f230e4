"""Prepares the graph of one simulation, and reads its result."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from safe_ccc.graph.definition import Graph, driving_nodes, world_nodes, write_parameter_file
from safe_ccc.graph.isolation import private_domain
from safe_ccc.nodes.parameters import Operation, Scoring
from safe_ccc.options import Options, Source
from safe_ccc.profiles import shipped_bags
from safe_ccc.study.outcome import Outcome
from safe_ccc.study.result import Result
from safe_ccc.study.setup import Setup
from v2v_sim.bags import write_bag
from v2v_sim.errors import InputError
from v2v_sim.nodes.parameters import Clocking, Playback, Seating
from v2v_sim.parameters import changed
from v2v_sim.recordings.readers import load_recording
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.seating import Traffic


@dataclass(frozen=True, kw_only=True)
class SimOptions:
    rate: float | None = None  # of real time; None for lockstep
    domain: int | None = None
    own_player: bool = True  # else someone else plays Simulation.bag, with /clock
    own_controller: bool = True  # else someone else publishes accel_desired
    record: Path | None = None
    print_progress: bool = False


@dataclass(frozen=True)
class Simulation:
    setup: Setup
    graph: Graph
    bag: Path
    outcome_file: Path

    def result(self) -> Result:
        return Result(self.setup, Outcome.load(self.outcome_file))


@contextmanager
def prepare_simulation(source: Source, options: Options, sim: SimOptions) -> Iterator[Simulation]:
    """The files and the DDS domain of the run last as long as the block."""
    if sim.rate is None and not (sim.own_player and sim.own_controller):
        raise InputError("an outside player or controller runs in real time, so it needs a rate")
    source = shipped_bags()[0] if source is None else source
    recording = source if isinstance(source, Recording) else load_recording(source)
    setup = options.setup(recording)
    playback = changed(Playback(), {} if sim.rate is None else {"rate": sim.rate})
    with TemporaryDirectory(prefix="safe_ccc_") as name, private_domain(sim.domain) as environment:
        folder, bag = Path(name), Path(name, "traffic")
        if sim.own_player and not isinstance(source, Recording) and Path(source).is_dir():
            bag.symlink_to(Path(source).resolve())
        else:
            write_bag(recording if sim.own_player else _as_played(setup.traffic), bag)

        nodes = driving_nodes(setup.settings, sim.own_controller) + world_nodes(sim.own_player)
        if setup.settings.upsets.fault.startswith("command_"):
            faulty = {"ccc_controller": "faulty_controller"}
            nodes = [n._replace(executable=faulty.get(n.executable, n.executable)) for n in nodes]
        playback = playback._replace(
            bag=str(bag),
            outside_controller=not sim.own_controller,
            play_from=-1.0 if options.start is None else max(options.start, 0.0),
            play_to=-1.0 if options.stop is None else min(options.stop, 1e9),
        )
        scoring = Scoring(
            steps=setup.steps,
            outcome_file=str(folder / "outcome.npz"),
            record_bag=str(sim.record.absolute()) if sim.record else "",
            print_progress=sim.print_progress,
        )
        seating = Seating(
            setup.traffic.seat, float(setup.start_gap), float(setup.traffic.start_speed)
        )
        # Lockstep needs no roll call: its topics keep their messages for late subscribers.
        clocking = Clocking(lockstep=True) if sim.rate is None else Clocking(graph_size=len(nodes))
        values = {"use_sim_time": not clocking.lockstep}
        for group in (clocking, Operation(has_driver=False), seating, playback, scoring):
            values |= group._asdict()
        parameters = write_parameter_file(folder, setup.settings.values() | values)
        graph = Graph(nodes, [parameters], environment)
        yield Simulation(setup, graph, bag, Path(scoring.outcome_file))


def _as_played(traffic: Traffic) -> Recording:
    """The chosen stretch on the step's grid, for a player that knows nothing of seats or holes."""
    tables = (traffic.speed, traffic.gap, traffic.position, traffic.lateral_offset)
    # `ros2 bag play` stops its clock with the last message, so the last row is held for a while.
    held = ((0, round(1 / traffic.step)), (0, 0))
    speed, gap, position, offset = (np.pad(table[:, ::-1], held, "edge") for table in tables)
    time = (traffic.step * np.arange(len(speed), dtype=np.float64)).round(9)
    return Recording(time, traffic.ids[::-1], speed, gap, position=position, lateral_offset=offset)
