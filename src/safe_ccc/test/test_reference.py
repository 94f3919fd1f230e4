"""The reference page against the code, and the code's tables against a running graph."""

import re
import runpy

import pytest

pytest.importorskip("rclpy")

from rcl_interfaces.srv import ListParameters

from safe_ccc.nodes.topics import INPUTS, SERVICES, TOPICS

UNLISTED = re.compile(
    r"/_.*|/clock|/rosout|/parameter_events|.*parameter.*|.*/get_type_description"
)


def test_the_page_is_up_to_date(repository):
    generator = runpy.run_path(str(repository / "docs/make_reference.py"))
    written = (repository / "docs/reference.md").read_text(encoding="utf-8")
    assert written == generator["page"](), "run: ./ccc exec python docs/make_reference.py"


def test_a_running_graph_has_what_the_page_lists(outsider, spawn, cli, domain, repository):
    spawn(*cli.command, "sim", "--rate", 1, "--domain", domain["ROS_DOMAIN_ID"])
    node = outsider.node

    def ours(found):
        return {name: types[0] for name, types in found if not UNLISTED.fullmatch(name)}

    def listed(table):
        return {"/" + name.lstrip("/"): entry.type for name, entry in table.items()}

    def providers(name):
        return {
            info.node_name for info in node.get_publishers_info_by_topic("/" + name.lstrip("/"))
        }

    outsider.wait_for(
        lambda: all(providers(name) == set(t.providers) for name, t in TOPICS.items())
    )
    outsider.wait_for(lambda: ours(node.get_topic_names_and_types()) == listed(TOPICS | INPUTS))
    outsider.wait_for(lambda: ours(node.get_service_names_and_types()) == listed(SERVICES))
    page = (repository / "docs/reference.md").read_text(encoding="utf-8")
    for name in {name for name in node.get_node_names() if name[0] != "_"} - {"outsider"}:
        section = page.split(f"### {name}\n")[1].split("\n#")[0]
        inputs = "".join(re.findall(r"Inputs:.*", section))
        for topic in ours(node.get_subscriber_names_and_types_by_node(name, "/")):
            assert f"`{topic[1:]}`" in inputs, f"{name} reads {topic}: see docs/make_reference.py"
        for parameter in outsider.call(ListParameters, f"{name}/list_parameters").result.names:
            if not parameter.startswith(("qos_overrides", "use_sim_time", "start_type_desc")):
                assert f"| `{parameter}` |" in page


def test_every_link_in_the_docs_leads_somewhere(repository):
    for page in [repository / "README.md", *(repository / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
