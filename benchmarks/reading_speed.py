"""Time and memory of `safe-ccc run` as a whole process, on large tables of synthetic trajectories.

./ccc exec python benchmarks/reading_speed.py    (it writes 0.3 GB of temporary files)
"""

import os
from collections.abc import Iterator
from math import cos, sin
from pathlib import Path
from tempfile import TemporaryDirectory

from tables import row, table
from timing import time_command

LANES, FRAMES, FOOT = 5, 600, 0.3048  # each vehicle is seen for a minute
QUARTER_HOUR = 2000  # vehicles, as in one of NGSIM's periods
MOST_SECONDS, MOST_MEGABYTES, MOST_GROWTH = 20.0, 1000.0, 12.0
HEADER = (
    "Vehicle_ID,Frame_ID,Total_Frames,Global_Time,Local_X,Local_Y,Global_X,Global_Y,v_Length,"
    "v_Width,v_Class,v_Vel,v_Acc,Lane_ID,Preceding,Following,Space_Headway,Time_Headway\n"
)


def ngsim_rows(vehicles: int) -> Iterator[str]:
    """Vehicles enter each lane 2.2 s apart and ride the same waves. Every seventh changes lane."""
    for vehicle in range(vehicles):
        entry = 22 * (vehicle // LANES) + 11 * (vehicle % LANES % 2)
        for age in range(FRAMES):
            frame, lane = entry + age, 1 + vehicle % LANES
            lane += vehicle % 7 == 0 and age > FRAMES / 2 and lane < LANES
            y = (age + 30 * (cos(entry / 100) - cos(frame / 100))) / FOOT
            speed = (10 + 3 * sin(frame / 100)) / FOOT
            yield (
                f"{vehicle + 1},{frame + 1},{FRAMES},{1113433136100 + 100 * frame},{12 * lane}.000,"
                f"{y:.3f},6042812.000,{2133592 + y:.3f},14.8,6.0,2,{speed:.2f},0.00,{lane},0,0,"
                "0.00,0.00\n"
            )


def write(path: Path, vehicles: int) -> Path:
    with path.open("w") as file:
        file.write(HEADER)
        file.writelines(ngsim_rows(vehicles))
    return path


def measure(label: str, path: Path, status: int = 0) -> tuple[float, float]:
    """Prints and returns the seconds of processor time and the peak megabytes."""
    _, seconds, megabytes, said = time_command("run", "--no-retune", path, status=status)
    if status and "over the limit" not in said:
        raise SystemExit(f"{label}: {said}")
    row(label, f"{seconds:.1f} s", f"{megabytes:.0f} MB")
    return seconds, megabytes


def main() -> None:
    table("Table in NGSIM's layout", "Processor time", "Peak memory")
    with TemporaryDirectory() as folder:
        path = Path(folder, "synthetic.csv")
        small, _ = measure("120,000 rows, 200 vehicles", write(path, QUARTER_HOUR // 10))
        large, memory = measure("1.2 million rows, 2,000 vehicles", write(path, QUARTER_HOUR))
        os.truncate(path, 2_100_000_000)  # a hole, which takes no room on the disk
        measure("Refusing 2.1 GB", path, status=2)
        with path.open("w") as file:
            file.write("time,id,speed\n")
            file.writelines("1,1,1\n" * 1_000_000 for _ in range(30))
        measure("Refusing 30 million rows", path, status=2)
    print(f"\nTen times the rows take {large / small:.1f} times as long.")
    if large > MOST_SECONDS or memory > MOST_MEGABYTES or large / small > MOST_GROWTH:
        raise SystemExit("a target is missed")


if __name__ == "__main__":
    main()
