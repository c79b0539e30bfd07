"""The scripts that make the example drawings: `python -m drawings.source`, from the checkout."""
