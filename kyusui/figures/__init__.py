"""Figures: the annotations, the offset diagram and the service diagram, their parts and their back ends."""
