"""What cbf_filter does: barrier, worst-case prediction, watchdogs and engagement; and the gate."""
