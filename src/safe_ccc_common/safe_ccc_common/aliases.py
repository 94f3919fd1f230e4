"""Keeps the names of release 0.1.0 working, each with a DeprecationWarning.

An import hook applies the one table below, so nothing is imported until an old name is used.
"""

import sys
from collections.abc import Callable, Sequence
from functools import wraps
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import CodeType, ModuleType
from typing import Any
from warnings import warn

# "module": the modules that now hold its names
# "module:name": "module:name", for a name that was renamed, or that left a module that remains
# "module:Class.attribute": the attribute's new name; the module is the class's present one
# "module:function(keyword)": the keyword's new name
# An empty entry is an internal part that has no counterpart any more.
ALIASES = {
    "safe_ccc.adapters.gate": "safe_ccc.safety.gate",
    "safe_ccc.adapters.odometry:REORDERING": "safe_ccc.safety.watchdog:REORDERING",
    "safe_ccc.adapters.position:Chart": "safe_ccc.adapters.position:TangentPlane",
    "safe_ccc.adapters.position:OwnPosition.chart": "plane",
    "safe_ccc.adapters.reading:Unusable": "safe_ccc.safety.watchdog:Unusable",
    "safe_ccc.adapters.trails:Walker": "safe_ccc.adapters.trails:TrackedSender",
    "safe_ccc.control.controller:Controller.senses": "inputs",
    "safe_ccc.core": "safe_ccc.control safe_ccc.safety safe_ccc.model safe_ccc.parameters",
    "safe_ccc.core.adapter_parameters": "safe_ccc.parameters.adapters",
    "safe_ccc.core.barrier": "safe_ccc.safety.barrier",
    "safe_ccc.core.cautions": "safe_ccc.control.configuration_check",
    "safe_ccc.core.cautions:cautions": (
        "safe_ccc.control.configuration_check:configuration_warnings"
    ),
    "safe_ccc.core.controller": "safe_ccc.control.controller safe_ccc.deprecated",
    "safe_ccc.core.engagement": "safe_ccc.safety.engagement",
    "safe_ccc.core.foresight": "safe_ccc.safety.prediction",
    "safe_ccc.core.foresight:Foresight": "",
    "safe_ccc.core.fusion": "safe_ccc.control.fusion",
    "safe_ccc.core.inputs": "safe_ccc.safety.watchdog",
    "safe_ccc.core.inputs:Senses": "safe_ccc.safety.watchdog:SensorInputs",
    "safe_ccc.core.inputs:Watch": "safe_ccc.safety.watchdog:InputWatchdog",
    "safe_ccc.core.law": (
        "safe_ccc.deprecated safe_ccc.control.law safe_ccc.control.spacing "
        "safe_ccc.control.stability safe_ccc.parameters.gains"
    ),
    "safe_ccc.core.motion": "safe_ccc.model.motion",
    "safe_ccc.core.parameters": (
        "safe_ccc.parameters.control safe_ccc.parameters.safety safe_ccc.parameters.vehicle"
    ),
    "safe_ccc.core.plant": "safe_ccc.sim.plant",
    "safe_ccc.core.retuning": "safe_ccc.parameters.retuning",
    "safe_ccc.core.safety_filter": "safe_ccc.safety.filter",
    "safe_ccc.core.sampled_limit": "safe_ccc.safety.condition",
    "safe_ccc.core.sampled_limit:Guarantee": "",
    "safe_ccc.core.sampled_limit:filtered": "",
    "safe_ccc.core.sampled_limit:Outlook": "safe_ccc.safety.condition:PredictedState",
    "safe_ccc.core.settings": "safe_ccc.parameters.settings",
    "safe_ccc.core.standstill": "safe_ccc.deprecated safe_ccc.control.standstill",
    "safe_ccc.cores": "safe_ccc_common.cores",
    "safe_ccc.graph.definition:world_nodes": "safe_ccc.sim.graph:world_nodes",
    "safe_ccc.graph.launching:BOOLEAN": "safe_ccc.graph.arguments:BOOLEAN",
    "safe_ccc.graph.launching:PARAMETER_ARGUMENTS": "safe_ccc.graph.arguments:PARAMETER_ARGUMENTS",
    "safe_ccc.graph.launching:number": "safe_ccc.graph.arguments:number",
    "safe_ccc.graph.launching:options": "safe_ccc.sim.launching:options",
    "safe_ccc.graph.simulation": "safe_ccc.sim.graph",
    "safe_ccc.graph.supervisor:Supervisor.obituary": "exit_reason",
    "safe_ccc.graph.supervisor:run_graph": "safe_ccc.sim.graph:run_graph",
    "safe_ccc.graph.supervisor:supervise": "safe_ccc.sim.graph:supervise",
    "safe_ccc.nodes.faulty_controller": "safe_ccc.sim.nodes.faulty_controller",
    "safe_ccc.nodes.gains:SET_GAINS": "",
    "safe_ccc.nodes.gains:set_request": "",
    "safe_ccc.nodes.param_optimizer:NICENESS": "safe_ccc_common.cores:NICENESS",
    "safe_ccc.nodes.parameters": "safe_ccc.parameters.wiring",
    "safe_ccc.nodes.plant_sim": "safe_ccc.sim.nodes.plant_sim",
    "safe_ccc.nodes.sim_recorder": "safe_ccc.sim.nodes.sim_recorder",
    "safe_ccc.nodes.topic_recorder": "safe_ccc.sim.nodes.topic_recorder",
    "safe_ccc.options": "safe_ccc.sim.options safe_ccc.parameters.options",
    "safe_ccc.parameters.settings:Settings.__new__(upsets)": "injection",
    "safe_ccc.parameters.settings:Settings._replace(upsets)": "injection",
    "safe_ccc.parameters.settings:Settings.upsets": "injection",
    "safe_ccc.profiles": "safe_ccc.parameters.profiles safe_ccc.parameters.files",
    "safe_ccc.safety.filter:SafetyFilter.senses": "inputs",
    "safe_ccc.safety.filter:SafetyFilter.watches": "watchdogs",
    "safe_ccc.study": "safe_ccc.sim",
    "safe_ccc.study.experiment": "safe_ccc.sim.study.experiment",
    "safe_ccc.study.experiment_tables": "safe_ccc.sim.study.tables",
    "safe_ccc.study.faults": "safe_ccc.sim.faults",
    "safe_ccc.study.loop": "safe_ccc.sim.loop",
    "safe_ccc.study.loop:OfflineRetuner": "",
    "safe_ccc.study.outcome": "safe_ccc.sim.outcome",
    "safe_ccc.study.outcome:Logbook": "safe_ccc.sim.outcome:RunLog",
    "safe_ccc.study.result": "safe_ccc.sim.result",
    "safe_ccc.study.scenarios": "safe_ccc.sim.scenarios",
    "safe_ccc.study.scenarios.campaign": "safe_ccc.sim.scenarios.campaign",
    "safe_ccc.study.scenarios.catalog": "safe_ccc.sim.scenarios.catalog",
    "safe_ccc.study.scenarios.expectations": "safe_ccc.sim.scenarios.expectations",
    "safe_ccc.study.scenarios.judging": "safe_ccc.sim.scenarios.judging",
    "safe_ccc.study.scenarios.random_run": "safe_ccc.sim.scenarios.random_run",
    "safe_ccc.study.scenarios.script": "safe_ccc.sim.scenarios.script",
    "safe_ccc.study.setup": "safe_ccc.sim.setup",
    "safe_ccc.study.summary": "safe_ccc.sim.summary",
    **{
        f"safe_ccc.tuning.compiling:{name}": ""
        for name in ("NUMBA_RUNTIME", "SYMBOL", "cache_folders", "compiled")
    },
    "safe_ccc.tuning.entry": "",
    "safe_ccc.tuning.fast_loop": "safe_ccc.tuning.batch",
    "safe_ccc.tuning.fast_loop:course_of": "safe_ccc.sim.tuning:course_of",
    **{
        f"safe_ccc.tuning.fast_loop:{name}": ""
        for name in ("Columns", "NARROWEST", "columns_of", "drive")
    },
    "safe_ccc.tuning.lanes": "",
    "safe_ccc.tuning.search:evaluate": "safe_ccc.sim.tuning:evaluate",
    "safe_ccc.tuning.search:search": "safe_ccc.sim.tuning:search",
    "safe_ccc.tuning.space:RADAR_NOISE": "safe_ccc.deprecated:RADAR_NOISE",
    "safe_ccc.tuning.space:waking_gap": "safe_ccc.deprecated:waking_gap",
    "safe_ccc.tuning.space:CLEARANCE": "safe_ccc.control.spacing:CLEARANCE",
    **{
        f"safe_ccc.tuning.space:{name}": ""
        for name in ("WITH_CURVE", "TOTAL_BETA", "TOTAL_BRAKE_BETA")
    },
    "v2v_sim.bags.with_rosbag2_py:writing": "v2v_sim.bags.with_sqlite3:writing",
    "v2v_sim.bags.with_rosbags:METADATA_VERSION": "v2v_sim.bags.metadata:VERSION",
    "v2v_sim.errors": "safe_ccc_common.errors",
    "v2v_sim.files": "safe_ccc_common.files",
    "v2v_sim.nodes.base": "safe_ccc_common.nodes.base",
    **{
        f"v2v_sim.nodes.conversions:{name}": f"safe_ccc_common.nodes.conversions:{name}"
        for name in ("EGO_FRAME", "radar_message", "radar_reading", "v2v_message", "v2v_senders")
    },
    "v2v_sim.nodes.parameters": "safe_ccc_common.nodes.wiring",
    "v2v_sim.nodes.roll_call": "safe_ccc_common.nodes.roll_call",
    "v2v_sim.parameters": "safe_ccc_common.declaration",
    "v2v_sim.recordings.formats.long_table:ByName": "v2v_sim.recordings.flow:ByName",
    "v2v_sim.recordings.recording:Array": "safe_ccc_common.arrays:Array",
    "v2v_sim.world.chance": "v2v_sim.world.noise",
    "v2v_sim.world.parameters": "safe_ccc_common.parameters",
    "v2v_sim.world.parameters:Upsets": "safe_ccc_common.parameters:FaultInjection",
    "v2v_sim.world.sensors:Sensed": "v2v_sim.world.sensors:Measurements",
    "v2v_sim.world.sensors:WorldSettings.__new__(upsets)": "injection",
    "v2v_sim.world.sensors:WorldSettings._replace(upsets)": "injection",
    "v2v_sim.world.sensors:WorldSettings.upsets": "injection",
    **{
        f"v2v_sim.world.signals:{name}": f"safe_ccc_common.signals:{name}"
        for name in (
            *("CLEAR", "NO_DATA", "ORIGIN", "TARGET", "VEHICLE_LENGTH"),
            *("RadarReading", "V2VSender", "step_time"),
        )
    },
}
_MODULES = {old.partition(":")[0] for old in ALIASES}


def install() -> None:
    """Starts to serve the old names. A second call does nothing."""
    if _Importer not in sys.meta_path:
        sys.meta_path.insert(0, _Importer)
        for name in _MODULES & sys.modules.keys():
            _add_old_names(sys.modules[name])


class _Importer:
    """Makes up the modules that have moved, and adds old names to those that remain."""

    @classmethod
    def find_spec(
        cls, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in _MODULES:
            return None
        if name in ALIASES:
            is_package = any(other.startswith(name + ".") for other in _MODULES)
            return ModuleSpec(name, cls, is_package=is_package)  # type: ignore[arg-type]
        spec: Any = PathFinder.find_spec(name, path)
        if spec:
            execute = spec.loader.exec_module

            def exec_module(module: ModuleType) -> None:
                execute(module)
                _add_old_names(module)

            spec.loader.exec_module = exec_module
        return spec

    @staticmethod
    def create_module(spec: ModuleSpec) -> None:
        return None

    @staticmethod
    def exec_module(module: ModuleType) -> None:
        _warn(module.__name__, ALIASES[module.__name__])
        if not hasattr(module, "__path__"):  # a package held only its modules
            for home in reversed(ALIASES[module.__name__].split()):
                held = vars(import_module(home))
                vars(module).update({k: v for k, v in held.items() if not k.startswith("__")})
        _add_old_names(module)

    @staticmethod
    def get_code(name: str) -> CodeType:
        """For `python -m`."""
        _warn(name, ALIASES[name])
        run = f"import runpy; runpy.run_module({ALIASES[name]!r}, None, '__main__', True)"
        return compile(run, name, "exec")


def _add_old_names(module: ModuleType) -> None:
    prefix, names = module.__name__ + ":", {}
    for key, new in ALIASES.items():
        if not key.startswith(prefix):
            continue
        path, _, keyword = key.removeprefix(prefix).rstrip(")").partition("(")
        kind, _, old = path.rpartition(".")
        owner = getattr(module, kind) if kind else module
        if keyword:
            setattr(owner, old, _accepting(getattr(owner, old), keyword, new))
        elif kind:
            setattr(owner, old, _forwarding(path, new))
        else:
            names[old] = new
            vars(module).pop(old, None)  # its new home may use the name for something else

    def find(name: str) -> Any:
        if name not in names:
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        _warn(prefix + name, names[name])
        home, _, new_name = names[name].partition(":")
        return getattr(import_module(home), new_name)

    vars(module)["__getattr__"] = find


def _forwarding(old: str, new: str) -> property:
    def read(self: object) -> Any:
        _warn(old, new)
        return getattr(self, new)

    def write(self: object, value: object) -> None:
        _warn(old, new)
        setattr(self, new, value)

    return property(read, write)


def _accepting(function: Callable[..., Any], old: str, new: str) -> Callable[..., Any]:
    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        if old in keywords:
            _warn(f"the keyword {old}", new)
            keywords[new] = keywords.pop(old)
        return function(*arguments, **keywords)

    return call


def _warn(old: str, new: str) -> None:
    if not new:
        raise ImportError(f"{old} was internal and is gone; use the names in safe_ccc.__all__")
    message = f"{old} is deprecated; use {' or '.join(new.split())}"
    warn(message.replace(":", "."), DeprecationWarning, stacklevel=3)
