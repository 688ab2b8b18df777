"""The line, in SimPy: machines fill bins, a dispatcher matches parts, and stations assemble.

Events at the same instant happen in the order in which they were scheduled. Time is counted in the
ticks of `clock.py`.
"""
