"""The vehicle's graph of nodes, and two ways to start a graph."""
