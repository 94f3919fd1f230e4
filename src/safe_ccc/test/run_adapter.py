"""Runs an adapter node with one of our test messages in place of the other stack's type.

python run_adapter.py EXECUTABLE TYPE [ROS ARGUMENTS]
"""

import sys
from importlib import import_module

from safe_ccc.nodes.adapting import AdapterNode

if __name__ == "__main__":
    kind = getattr(import_module("safe_ccc_test_msgs.msg"), sys.argv[2])
    AdapterNode.foreign_type = lambda *_, **__: kind
    import_module(f"safe_ccc.nodes.{sys.argv[1]}").main()
