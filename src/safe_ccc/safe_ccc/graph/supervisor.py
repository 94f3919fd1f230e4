"""Starts a graph's processes where there is no `ros2 launch`, and leaves none behind."""

import ctypes
import os
import signal
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from time import monotonic
from types import TracebackType

from safe_ccc.graph.definition import Graph, NodeSpec
from safe_ccc_common.errors import InputError

GRACE = 1.5  # s between asking the nodes to end and killing them
PR_SET_PDEATHSIG = 1


class GraphError(RuntimeError):
    """A node died or the graph stalled. The message is one line."""


def require_ros() -> None:
    """Raises InputError, with the way to get ROS 2, unless it can be imported."""
    missing = [name for name in ("rclpy", "safe_ccc_msgs") if find_spec(name) is None]
    if missing:
        raise InputError(
            f"this command needs ROS 2, and {missing[0]} is not installed: run it as './ccc …' in "
            "a clone of the repository, which sets ROS up, or build the clone with colcon and "
            "source its install/setup.bash. 'safe-ccc run' simulates the same loop without ROS"
        )


class Supervisor:
    """While the block lasts, the nodes run. Their logs go to files unless `verbose`."""

    def __init__(self, graph: Graph, verbose: bool = False) -> None:
        self.graph = graph
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        self._verbose = verbose
        self._folder = graph.parameter_files[0].parent

    def __enter__(self) -> "Supervisor":
        try:
            for node in self.graph.nodes:
                self.processes[node.name] = self._start(node)
        except BaseException:
            self._stop()
            raise
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        self._stop()

    def ended(self) -> list[NodeSpec]:
        """The nodes whose process has exited."""
        return [node for node in self.graph.nodes if self.processes[node.name].poll() is not None]

    def exit_reason(self, node: NodeSpec) -> str:
        """One line on why a node has ended, from its exit status and its log."""
        status = self.processes[node.name].returncode
        if status < 0:
            return f"{node.name} died: killed by {signal.Signals(-status).name}"
        log = self._folder / f"{node.name}.log"
        lines = log.read_text(errors="replace").strip().splitlines() if log.exists() else []
        last = lines[-1] if lines and status else ""
        if last.startswith("stalled"):
            return f"the graph {last}"
        return f"{node.name} died: exit status {status}" + (f" ({last})" if last else "")

    def _start(self, node: NodeSpec) -> subprocess.Popen[bytes]:
        graph = self.graph
        module = f"{node.package}.{node.folder}.{node.executable}"
        command = [sys.executable, "-m", module, "--ros-args"]
        for file in graph.parameter_files:
            command += ["--params-file", str(file)]
        for old, new in [("__ns", graph.namespace), *graph.remappings]:
            command += ["-r", f"{old}:={new}"]
        environment = {
            **({} if self._verbose else {"ROS_LOG_DIR": str(self._folder)}),
            "OPENBLAS_NUM_THREADS": "1",
            **os.environ,
            **graph.environment,
        }
        prctl = ctypes.CDLL(None).prctl

        def detach() -> None:
            os.setpgrp()  # Ctrl-C reaches only us, and we end them in order
            prctl(PR_SET_PDEATHSIG, signal.SIGKILL)  # even if we are killed

        with (self._folder / f"{node.name}.log").open("wb") as log:
            return subprocess.Popen(
                command,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE if node.name == "sim_recorder" else log,
                stderr=None if self._verbose else log,
                preexec_fn=detach,
            )

    def _stop(self) -> None:
        processes = self.processes.values()
        try:
            for process in processes:
                process.send_signal(signal.SIGINT)
            deadline = monotonic() + GRACE
            for process in processes:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(max(deadline - monotonic(), 0))
        finally:
            for process in processes:
                process.kill()
                process.wait()
                if process.stdout:
                    process.stdout.close()
