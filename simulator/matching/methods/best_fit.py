"""`best-fit`: each lead part takes the mate that brings it nearest the target.

It uses up the pool's middle, and so leaves it to fill with extreme parts.
"""

from simulator.matching.pools.search import NEAREST

RULE = NEAREST
