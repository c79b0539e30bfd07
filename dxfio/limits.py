"""How much of a drawing is read. Each limit is well above real drawings; past it the file is refused."""

FILE_MEGABYTES = 300
ENTITIES = 2_000_000  # with blocks expanded; a long polyline, spline or text counts as several
POINTS = 15_000_000  # of all strokes, with curves flattened
BLOCK_DEPTH = 32
TEXT_CHARACTERS = 100_000  # of one text, with its formatting
COORDINATE = 1e15  # in drawing units, either side of the origin
SPLINE_DEGREE = 25
