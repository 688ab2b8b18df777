"""The figures. Each function returns `Chart` objects, and draws in the style of `canvas`."""
