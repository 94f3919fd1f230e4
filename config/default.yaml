# A passenger car. Its values are the declared defaults (docs/reference.md), so there is nothing to
# change here. Its tuned gains are in gains/, one file for each number of vehicles ahead.
/**:
  ros__parameters:
    filter: sampled
