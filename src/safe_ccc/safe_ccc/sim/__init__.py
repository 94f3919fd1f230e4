"""Everything that only a simulation needs: plant, closed loop, scenarios and the paper's study."""
