"""The colcon build of safe_ccc_common. pip uses the repository's pyproject.toml instead."""

from xml.etree import ElementTree

from setuptools import find_packages, setup

setup(
    name="safe_ccc_common",
    version=ElementTree.parse("package.xml").findtext("version"),
    license="Apache-2.0",
    packages=find_packages(exclude=["test"]),
    package_data={"": ["py.typed"]},
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/safe_ccc_common"]),
        ("share/safe_ccc_common", ["package.xml"]),
    ],
    extras_require={"test": ["pytest"]},
)
