"""Finds gains for given traffic, and decides when to look for new ones."""
