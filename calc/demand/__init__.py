"""Demand: which fixtures are in use, and the flow in each section."""
