"""Finding shapes among loose strokes, under any affine map. Points are complex numbers in this package.

strokes ─ ink ─▶ segments and curves ─ placing ─▶ likely maps of a template ─ fit ─▶ fits ─ choose ─▶ matches
"""
