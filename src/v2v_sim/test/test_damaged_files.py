"""Whatever is done to a file, reading it gives usable traffic or one clear line."""

import os

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from safe_ccc_common.errors import InputError
from v2v_sim.bags import write_bag
from v2v_sim.recordings.overview import overview, overview_text
from v2v_sim.recordings.readers import load_recording
from v2v_sim.recordings.seating import seat_ego

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

EXAMPLES = int(os.environ.get("SAFE_CCC_FUZZ_EXAMPLES", "400"))
STEPS = range(12)
TEXTS = {
    "plain": "time,speed1,speed2,gap2\n" + "".join(f"{t}.5,20.{t},19,3{t}\n" for t in STEPS),
    "openacc": "Number_of_vehicles;2\nTime;Speed1 [km/h];E1;Speed2 [m/s];IVS1\n"
    + "".join(f"2024-05-31T14:00:{t:02};72,{t};7;19;30\n" for t in STEPS),
    "long": "time,id,speed,position,length\n"
    + "".join(f"{t},{k},20,{20 * t - 30 * k},4\n" for t in STEPS for k in (1, 2)),
    "lanes": "frame,id,x,width,xVelocity,laneId\n"
    + "".join(f"{t},{k},{t + 30 * k},4,25,{k * t // 20}\n" for t in STEPS for k in (1, 2, 3)),
    "pair": "t,x_leader,v_leader,x_follower,v_follower,leader_length,spacing\n"
    + "".join(f"{t},{40 + 21 * t},21,{20 * t},20,4,{36 + t}\n" for t in STEPS),
    "radar": "Device Time,Speed (OBD)(km/h),range,range_rate\n"
    + "".join(f"05-Mar-2024 08:15:{t:02}.375,72,{30 + t},{1 if t else '-'}\n" for t in STEPS),
    "readings": "SECONDS;PID;VALUE;UNITS\n"
    + "".join(f"{t};Vehicle speed;5{t};km/h\n{t};RPM;900;rpm\n" for t in range(9)),
    "gpx": "<gpx>"
    + "".join(
        f'<trkpt lat="48.{t:04}" lon="9"><time>2024-03-05T08:15:{t:02}Z</time>'
        "<speed>11</speed></trkpt>\n"
        for t in STEPS
    )
    + "</gpx>",
    "sumo": "<fcd-export>\n"
    + "".join(
        f'<timestep time="{t}"><vehicle id="a" speed="9" pos="{9 * (t % 6) + 20}" '
        f'lane="e{t // 6}_0"/><vehicle id="b" speed="1" pos="{t}" lane="e0_0"/></timestep>\n'
        for t in STEPS
    )
    + "</fcd-export>",
}
TOKENS = [b"", b",", b";", b"\n", b'"', b"-", b"e308", b"9999", b"nan", b"inf", b"\0", b"\xff\x7f"]

insertions = st.sampled_from(TOKENS) | st.binary(min_size=1, max_size=4)
edits = st.tuples(st.sampled_from(["overwrite"] * 4 + ["insert", "delete", "cut"]), insertions)


@pytest.fixture(
    scope="module", params=[*TEXTS, "mat", "compressed mat", "db3", "mcap", "metadata.yaml"]
)
def target(request, tmp_path_factory, chain, write_mat, rewrite_bag):
    """The path to load, the file to damage, and its intact bytes."""
    kind, folder = request.param, tmp_path_factory.mktemp("damaged")
    path = file = folder / "drive"
    if kind in TEXTS:
        file.write_text(TEXTS[kind])
    elif kind.endswith("mat"):
        path = file = write_mat(chain, folder / "drive.mat", compress=kind != "mat")
    else:
        write_bag(chain, path)
        path = rewrite_bag(path, folder / "other") if kind == "mcap" else path
        file = next(path.glob(f"*{kind}"))
    load_recording(path)
    return path, file, file.read_bytes()


def damaging(examples):
    cases = given(edits=st.lists(edits, min_size=1, max_size=4), seed=st.integers(0, 2**32))
    return lambda test: settings(max_examples=examples)(cases(test))


@damaging(20)
def test_a_result_or_a_clear_error(target, edits, seed):
    check(target, edits, seed)


@pytest.mark.long
@damaging(EXAMPLES)
def test_a_result_or_a_clear_error_after_many_edits(target, edits, seed):
    check(target, edits, seed)


def check(target, edits, seed):
    path, file, intact = target
    data, random = bytearray(intact), np.random.default_rng(seed)
    for edit, token in edits:
        at = int(random.integers(len(data) + 1))
        removed = {"overwrite": len(token), "insert": 0, "delete": 20, "cut": len(data)}[edit]
        data[at : at + removed] = token if edit in ("overwrite", "insert") else b""
    file.write_bytes(data)
    try:
        recording = load_recording(path)
        overview_text(overview(recording))
        traffic = seat_ego(recording, step=0.1, smooth_acceleration=True)
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert recording.time[0] == 0 and (np.diff(recording.time) > 0).all()
        assert len(traffic.speed) > 1 and np.isfinite(traffic.start_speed)
        led = slice(None) if traffic.occupants is None else traffic.occupants[:, 0] > 0
        assert (traffic.speed[led, 0] >= 0).all()
        assert np.isfinite(traffic.acceleration[led, 0]).all()
