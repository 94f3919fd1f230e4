"""ETSI CAMs to `v2v`."""

from safe_ccc.nodes.adapting_v2x import V2XNode
from safe_ccc_common.nodes.base import run_node


def main() -> None:
    run_node(lambda: V2XNode("cam", leading_fields_only=True))


if __name__ == "__main__":
    main()
