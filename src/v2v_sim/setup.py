"""The colcon build of v2v_sim. pip uses the repository's pyproject.toml instead."""

from xml.etree import ElementTree

from setuptools import find_packages, setup

NODES = ["sensor_sim", "traffic_player"]

setup(
    name="v2v_sim",
    version=ElementTree.parse("package.xml").findtext("version"),
    license="Apache-2.0",
    packages=find_packages(exclude=["test"]),
    package_data={"": ["py.typed", "*.msg", "*.xml"]},
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/v2v_sim"]),
        ("share/v2v_sim", ["package.xml"]),
    ],
    extras_require={"test": ["pytest"]},
    entry_points={"console_scripts": [f"{node} = v2v_sim.nodes.{node}:main" for node in NODES]},
)
