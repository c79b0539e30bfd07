"""kyusui: hydraulic calculation from Japanese water-service drawings."""
