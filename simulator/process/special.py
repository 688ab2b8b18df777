"""SciPy's special functions, loaded at the first call: a plan from counts makes none."""

from simulator.deferred import DeferredFunction

gammainc = DeferredFunction("scipy.special", "gammainc")
ndtr = DeferredFunction("scipy.special", "ndtr")
ndtri = DeferredFunction("scipy.special", "ndtri")
owens_t = DeferredFunction("scipy.special", "owens_t")
