"""One of SUMO's car-following models behind a replayed lead, on a straight road."""

from pathlib import Path
from tempfile import TemporaryDirectory

import libsumo
import numpy as np

from safe_ccc.sim.setup import Setup
from safe_ccc_common.arrays import Array
from safe_ccc_common.signals import VEHICLE_LENGTH

NETWORK = """<net version="1.20">
  <edge id="road" from="start" to="end">
    <lane id="road_0" index="0" speed="100" length="{length}" shape="0,0 {length},0"/>
  </edge>
  <junction id="start" type="dead_end" x="0" y="0" incLanes="" intLanes=""/>
  <junction id="end" type="dead_end" x="{length}" y="0" incLanes="road_0" intLanes=""/>
</net>"""

# The lead has the follower's model too, since CACC falls back to ACC behind any other.
ROUTES = """<routes>
  <vType id="car" carFollowModel="{model}" tau="{time_gap}" minGap="{standstill_gap}"
    length="{length}" maxSpeed="{v_max}" accel="{accel}" decel="{decel}"
    emergencyDecel="{emergency}" sigma="0" speedDev="0"/>
  <route id="along" edges="road"/>
  <vehicle id="lead" type="car" route="along" depart="0" departPos="{lead_position}"
    departSpeed="{lead_speed}" insertionChecks="none"/>
  <vehicle id="ego" type="car" route="along" depart="0" departPos="{length}"
    departSpeed="{ego_speed}" insertionChecks="none"/>
</routes>"""


def follow(setup: Setup, model: str, time_gap: float, standstill_gap: float) -> Array:
    """The follower's speed at each step, with the set-up's start, set speed and comfort limits."""
    settings, lead = setup.settings, setup.traffic.speed[:, 0]
    step, v_max = settings.timing.step, settings.policy.v_max
    routes = ROUTES.format(
        model=model,
        time_gap=time_gap,
        standstill_gap=standstill_gap,
        length=VEHICLE_LENGTH,
        v_max=v_max,
        accel=settings.comfort.comfort_accel,
        decel=settings.comfort.comfort_braking,
        emergency=settings.vehicle.max_braking,
        lead_position=2 * VEHICLE_LENGTH + setup.start_gap,
        lead_speed=min(lead[0], v_max),
        ego_speed=min(setup.traffic.start_speed, v_max),
    )
    with TemporaryDirectory() as folder:
        network_file, routes_file = Path(folder, "road.net.xml"), Path(folder, "cars.rou.xml")
        network_file.write_text(NETWORK.format(length=lead.sum() * step + 10_000))
        routes_file.write_text(routes)
        # The ballistic rule is our plant's: constant acceleration over a step.
        options = f"--step-length {step} --step-method.ballistic --collision.action none"
        options += " --time-to-teleport -1 --no-step-log --no-warnings --xml-validation never"
        libsumo.start(["sumo", "-n", str(network_file), "-r", str(routes_file), *options.split()])
        try:
            return _replay(lead)
        finally:
            libsumo.close()


def _replay(lead: Array) -> Array:
    libsumo.simulationStep()  # puts both on the road
    libsumo.vehicle.setSpeedMode("lead", 0)
    libsumo.vehicle.setMaxSpeed("lead", 100)
    speeds = [libsumo.vehicle.getSpeed("ego")]
    for speed in lead[1:]:
        libsumo.vehicle.setSpeed("lead", speed)
        libsumo.simulationStep()
        if abs(libsumo.vehicle.getSpeed("lead") - speed) > 1e-6:
            raise RuntimeError("SUMO did not replay the lead's speed")
        speeds.append(libsumo.vehicle.getSpeed("ego"))
    return np.array(speeds)
