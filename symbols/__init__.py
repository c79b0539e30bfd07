"""The vocabulary of a drawing: symbol names and shapes, and the label grammar. Knows no DXF."""
