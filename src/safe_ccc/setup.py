"""The colcon build of safe_ccc. pip uses the repository's pyproject.toml instead."""

import os
from pathlib import Path
from xml.etree import ElementTree

from setuptools import find_packages, setup

# Every module of a nodes/ folder with a main() is an executable of the same name.
NODES = [
    f"{path.stem} = {'.'.join(path.with_suffix('').parts)}:main"
    for path in sorted(Path("safe_ccc").glob("**/nodes/*.py"))
    if "def main(" in path.read_text()
]
SHARED = [
    (f"share/safe_ccc/{folder}", [f"{folder}/{name}" for name in names])
    for top in ("launch", "config", "bags")
    for folder, _, names in os.walk(top)
    if "__pycache__" not in folder
]

setup(
    name="safe_ccc",
    version=ElementTree.parse("package.xml").findtext("version"),
    license="Apache-2.0",
    packages=find_packages(exclude=["test"]),
    package_data={"": ["py.typed", "*.css", "*.xml"]},
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/safe_ccc"]),
        ("share/safe_ccc", ["package.xml"]),
        ("bin", ["bin/safe-ccc"]),
        *SHARED,
    ],
    extras_require={"test": ["pytest"]},
    entry_points={"console_scripts": NODES},
)
