builtin_interfaces/Time stamp
Steering lateral
Pedals longitudinal
