"""Every topic and service of the graph, for `sim --record` and the reference page."""

from typing import NamedTuple


class Topic(NamedTuple):
    type: str
    providers: tuple[str, ...]
    meaning: str
    stepped: bool = True  # in lockstep, it keeps recent messages for late subscribers
    latched: bool = False


def _ours(name: str) -> str:
    return f"safe_ccc_msgs/msg/{name}"


ACCEL = "geometry_msgs/msg/AccelStamped"
TOPICS = {
    "odom": Topic("nav_msgs/msg/Odometry", ("plant_sim",), "Our speed, in `twist.twist.linear.x`."),
    "radar": Topic(_ours("Radar"), ("sensor_sim",), "The nearest object ahead in our lane."),
    "v2v": Topic(_ours("V2V"), ("sensor_sim",), "Other vehicles' messages, relative to us."),
    "accel_desired": Topic(ACCEL, ("ccc_controller",), "The request, in `accel.linear.x`."),
    "controller_status": Topic(
        _ours("ControllerStatus"),
        ("ccc_controller",),
        "What decided each request, and the estimates behind it.",
    ),
    "accel_safe": Topic(ACCEL, ("cbf_filter",), "The command for the vehicle, likewise."),
    "filter_status": Topic(_ours("FilterStatus"), ("cbf_filter",), "h, a_cbf, state and reason."),
    "alert": Topic(
        _ours("Alert"), ("cbf_filter",), "Whether the driver must take over.", latched=True
    ),
    "barrier": Topic(
        _ours("Gains"), ("cbf_filter",), "The barrier's parameters in force.", latched=True
    ),
    "chain": Topic(_ours("Chain"), ("ccc_controller",), "The fused vehicles ahead."),
    "gains": Topic(_ours("Gains"), ("ccc_controller",), "The gains in force.", latched=True),
    "retune": Topic(_ours("Retune"), ("traffic_monitor",), "The outcome of each traffic check."),
    "markers": Topic(
        "visualization_msgs/msg/MarkerArray",
        ("cbf_filter", "ccc_controller"),
        "Vehicles, V2V links, safe distance, source and alert; built only for a subscriber.",
    ),
    "/diagnostics": Topic(
        "diagnostic_msgs/msg/DiagnosticArray",
        ("cbf_filter", "ccc_controller", "traffic_monitor"),
        "Each node's health, once a second.",
        stepped=False,
    ),
    "optimizer_busy": Topic(
        "std_msgs/msg/Empty", ("param_optimizer",), "A heartbeat during a search.", stepped=False
    ),
    "traffic": Topic(_ours("Traffic"), ("traffic_player",), "The replayed vehicles."),
    "ground_truth": Topic(_ours("GroundTruth"), ("sensor_sim",), "The true gap, for scoring."),
    "plant_step": Topic(_ours("PlantStep"), ("plant_sim",), "The true motion, for scoring."),
    "steps_done": Topic("std_msgs/msg/UInt64", ("sim_recorder",), "Paces lockstep."),
}
# What the nodes only listen to; nothing in a simulation publishes it.
INPUTS = {
    "driver_override": Topic(
        "std_msgs/msg/Bool", (), "True while the driver brakes or otherwise takes over."
    ),
    "accelerator_pressed": Topic(
        "std_msgs/msg/Bool", (), "True, repeatedly, while the driver presses the accelerator."
    ),
    "accel_ceiling": Topic(ACCEL, (), "A planner's request, above which ours never is."),
    "speed_limits": Topic(_ours("SpeedLimits"), (), "Signs, bends and stop lines, by distance."),
}
SERVICES = {
    "engage": Topic(
        "std_srvs/srv/SetBool", ("cbf_filter",), "Engages, or says why not; false disengages."
    ),
    "retune": Topic(
        "std_srvs/srv/Trigger",
        ("traffic_monitor",),
        "Retunes on the traffic so far, and answers with the outcome or why it cannot.",
    ),
    "clear_fault": Topic(
        "std_srvs/srv/Trigger", ("cbf_filter",), "Goes from fault to off once the inputs are good."
    ),
    "optimize_gains": Topic(
        "safe_ccc_msgs/srv/OptimizeGains",
        ("param_optimizer",),
        "Finds and applies gains for a history.",
    ),
}
