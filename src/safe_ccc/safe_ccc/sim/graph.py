"""Prepares the graph of one simulation, and reads its result."""

import os
import select
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

from safe_ccc.graph.definition import Graph, NodeSpec, driving_nodes, write_parameter_file
from safe_ccc.graph.isolation import private_domain
from safe_ccc.graph.supervisor import GraphError, Supervisor, require_ros
from safe_ccc.parameters.profiles import shipped_bags
from safe_ccc.parameters.wiring import Operation, Scoring
from safe_ccc.sim.options import Options, Source
from safe_ccc.sim.outcome import Outcome
from safe_ccc.sim.result import Result
from safe_ccc.sim.setup import Setup
from safe_ccc_common.declaration import changed
from safe_ccc_common.errors import InputError
from safe_ccc_common.nodes.wiring import Clocking, Playback, Seating
from v2v_sim.bags import write_bag
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.seating import as_played


@dataclass(frozen=True, kw_only=True)
class SimOptions:
    """How a simulation is clocked, and which of its parts come from outside."""

    rate: float | None = None  # of real time; None for lockstep
    domain: int | None = None
    own_player: bool = True  # else someone else plays Simulation.bag, with /clock
    own_controller: bool = True  # else someone else publishes accel_desired
    record: Path | None = None
    print_progress: bool = False
    namespace: str = "/"


@dataclass(frozen=True)
class Simulation:
    """A simulation that is ready to start, and where it will leave its outcome."""

    setup: Setup
    graph: Graph
    bag: Path
    outcome_file: Path

    def result(self) -> Result:
        """Reads what sim_recorder wrote at the end of the run."""
        return Result(self.setup, Outcome.load(self.outcome_file))


@contextmanager
def prepare_simulation(source: Source, options: Options, sim: SimOptions) -> Iterator[Simulation]:
    """The files and the DDS domain of the run last as long as the block."""
    if sim.rate is None and not (sim.own_player and sim.own_controller):
        raise InputError("an outside player or controller runs in real time, so it needs a rate")
    source = shipped_bags()[0] if source is None else source
    recording = options.load(source)
    setup = options.setup(recording)
    playback = changed(Playback(), {} if sim.rate is None else {"rate": sim.rate})
    with TemporaryDirectory(prefix="safe_ccc_") as name, private_domain(sim.domain) as environment:
        folder, bag = Path(name), Path(name, "traffic")
        is_as_stored = sim.own_player and options.ego is None
        if is_as_stored and not isinstance(source, Recording) and Path(source).is_dir():
            bag.symlink_to(Path(source).resolve())
        else:
            write_bag(recording if sim.own_player else as_played(setup.traffic), bag)

        nodes = driving_nodes(setup.settings, sim.own_controller) + world_nodes(sim.own_player)
        if setup.settings.injection.fault.startswith("command_"):
            faulty = NodeSpec("safe_ccc", "faulty_controller", folder="sim.nodes")
            nodes = [faulty if node.name == faulty.name else node for node in nodes]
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
        graph = Graph(nodes, [parameters], environment, sim.namespace)
        yield Simulation(setup, graph, bag, Path(scoring.outcome_file))


def supervise(
    simulation: Simulation,
    supervisor: Supervisor,
    on_progress: Callable[[int], None] = lambda steps: None,
    keep_going: bool = False,
) -> tuple[Result, list[str]]:
    """Waits for the end of a simulation. Returns its result, and the deaths that it survived."""
    recorder = supervisor.processes["sim_recorder"]
    assert recorder.stdout is not None
    silent_since = None
    while True:
        if select.select([recorder.stdout], [], [], 0.1)[0]:
            counts = os.read(recorder.stdout.fileno(), 65536).split()
            if counts and counts[-1].isdigit():
                on_progress(int(counts[-1]))
        ended = supervisor.ended()
        if recorder.returncode == 0 and simulation.outcome_file.exists():
            deaths = [supervisor.exit_reason(node) for node in ended if node.name != "sim_recorder"]
            return simulation.result(), deaths
        for node in ended:
            if node.essential or not keep_going:
                raise GraphError(supervisor.exit_reason(node))
        # The recorder notices every stall but its own.
        silent_since = (silent_since or monotonic()) if _is_stopped(recorder.pid) else None
        if silent_since and monotonic() - silent_since > 5:
            raise GraphError("the graph stalled, waiting for sim_recorder")


def run_graph(source: Source, options: Options, sim: SimOptions) -> Result:
    """One simulation from start to end."""
    require_ros()
    with (
        prepare_simulation(source, options, sim) as simulation,
        Supervisor(simulation.graph) as supervisor,
    ):
        return supervise(simulation, supervisor)[0]


def _is_stopped(pid: int) -> bool:
    return os.waitid(os.P_PID, pid, os.WSTOPPED | os.WEXITED | os.WNOHANG | os.WNOWAIT) is not None


def world_nodes(with_player: bool = True) -> list[NodeSpec]:
    """The nodes that stand in for the traffic, the sensors and the vehicle."""
    traffic = ["traffic_player"] * with_player + ["sensor_sim"]
    return [
        *(NodeSpec("v2v_sim", name, True) for name in traffic),
        *(NodeSpec("safe_ccc", name, True, "sim.nodes") for name in ("plant_sim", "sim_recorder")),
    ]
