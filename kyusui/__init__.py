"""kyusui: hydraulic calculation from Japanese water-service drawings."""

__version__ = "0.1.0"
