"""Makes the ROS wheels in this environment able to build a message package."""

import re
import sys
import sysconfig
from pathlib import Path

import numpy as np

# The wheels' CMake files list header folders of the machine that built them.
LOCAL_HEADERS = {
    r"/include/python3[^/]*$": sysconfig.get_path("include"),
    r"/numpy/_?core/include$": np.get_include(),
}


def localise(listed: re.Match[str]) -> str:
    matches = (here for ending, here in LOCAL_HEADERS.items() if re.search(ending, listed[0]))
    return next(matches, listed[0])


def main() -> None:
    prefix = Path(sys.prefix)
    for export in prefix.glob("share/*/cmake/*generator_pyExport.cmake"):
        export.write_text(re.sub(r'[^";\n]+', localise, export.read_text()))
    # colcon looks for these in every prefix that it builds upon.
    for shell in ("sh", "bash"):
        (prefix / f"local_setup.{shell}").touch()


if __name__ == "__main__":
    main()
