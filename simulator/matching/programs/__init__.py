"""The machinery of `exact` and `max-yield`.

`narrowest` and `frontier` take a product section by section. A section's groups are `listed` and
weighed by linear programs, or, if they are too many for that, its plan is `traded` into shape.
"""
