"""The distances, angles and weights that decide a reading.

Distances are multiples of `h`, the usual height of the sheet's labels, because a drafter's precision goes
with the size on paper and not with the drawing's units. Costs are in the same unit: a cost of 1 counts as
much against a choice as standing one text height further away.
"""

# Contacts between lines.
EXACT = 0.02  # points this close were meant to be one, as the corners of a rectangle are
TOUCH = 0.12  # ends this close meet
BLUR = 0.35  # parallel lines this close print as one
VISIBLE_GAP = 0.55  # a gap this wide shows on paper
MISS = 0.6  # an end that meets nothing may miss or overshoot by this much
CROSSING_GAP = 3.5  # the widest gap left where another line crosses
WIDEST_HOP = 4.5  # the widest arch over another line
TEXT_GAP = 16.0  # the widest gap left for a label that is set into its line
WOBBLE = 0.3  # how far a joint may lie off a straight run

# Angles, in degrees.
PARALLEL_DEG = 4.0  # a shelf or a dimension line against its text
IN_LINE_DEG = 8.0  # a label against its pipe, or a line against the one that it continues
STRAIGHT_DEG = 170.0  # two lines that leave a point at least this far apart are one line through it

# Glyphs.
DOT = 0.6  # a smaller glyph only marks a joint
SMALL = 3.0  # the longest stroke of a glyph
LARGEST_GLYPH = 6.5  # its diagonal. A heater's box is the largest
STEM = 3.2  # how far a tap's spout, lever or handle reaches from the end of its pipe
GLYPH_GAP = 0.35  # strokes this close belong to one glyph
PART_GAP = 1.3  # between two parts of one tap, such as a ring and its arrow
LARGEST_BOX = 120.0  # the longest side of a header, a tank or a unit's box
SLIM = 2.2  # the greatest width of a header's bar
TWIN_SHARE = 0.08  # two glyphs are twins if their strokes agree within this share of their size

# Text.
ARROWHEAD = 1.3  # the longest stroke of one
LONGEST_LEADER = 60.0
SHELF_GAP = 0.8  # between a text and the line that it stands on
LONGEST_EXTENSION = 20.0  # of a dimension; a longer one is a wall
LABEL_REACH = 4.0  # a pipe's label stands within this of it
NOTE_REACH = 5.0  # and a fixture's name or figure within this
NAME_REACH = 3.0  # and a device's name within this
TIP_REACH = 1.0  # a leader ends within this of the glyph that it means
ROOM_REACH = 14.0  # a room's name may stand this far from its tap
NEAR = 6.0  # unused text this close to a pipe was meant for it
BOUNDARY_WORDS = 3.0  # from a boundary line to its words
TALLEST_CELL = 7.0  # of a table; a taller one is a room or a frame
WIDEST_CELL = 90.0

# Costs.
DOUBT = 0.2  # two readings closer than this are equally good
GOOD_FIT = 2.0  # a label that costs less on a line is about that line
SECOND_LABEL = 2.0  # for being a run's second label of a sort
STEM_LABEL = 1.5  # for labelling what is short enough to be the stem of a tap
WALL_LABEL = 2.5  # for belonging to a line in a ring with no glyph

# Lengths.
SAME_LENGTH_M = 0.15  # a stated and a measured length agree within this,
SAME_LENGTH_SHARE = 0.03  # or within this share
SAME_HEIGHT_M = 0.151  # a tap's written height and the sum of its risers agree within this
SAME_LEVEL_M = 0.06  # levels are written to 0.1 m

# Counts.
CROWDED = 5000  # a pen with more strokes than this touches everything by chance
MOST_LINES = 200_000  # that may be pipe
MOST_LABELS = 100  # on one run
MOST_GLYPH_STROKES = 200
