"""SAE J2735 BSMs to `v2v`."""

from safe_ccc.nodes.adapting_v2x import V2XNode
from safe_ccc_common.nodes.base import run_node


def main() -> None:
    run_node(lambda: V2XNode("bsm"))


if __name__ == "__main__":
    main()
