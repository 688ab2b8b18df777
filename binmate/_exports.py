"""Where each public name comes from. Type checkers and `_lookup.py` read this."""

# ruff: noqa: F401
from analysis.results.fitted import FitResult
from analysis.results.optimized import OptimizeResult
from analysis.results.planned import PlanResult
from analysis.results.simulated import CompareResult, RunResult
from binmate._api.drafting import NewScenario, new
from binmate._api.fitting import fit
from binmate._api.loading import load
from binmate._api.optimizing import optimize
from binmate._api.planning import plan
from binmate._api.simulating import compare, event_log, run
from binmate._api.stored import read_results, report
from binmate._bundled import copy_example, examples
from simulator.errors import BinmateError, InputError, RunError
from simulator.matching.custom import Group
from simulator.matching.registry import register_method
from simulator.matching.views import BatchView, StockView
from simulator.scenario.components import Component
from simulator.scenario.features import Feature
from simulator.scenario.fits import Assembly, Fit
from simulator.scenario.graded import GradedComponent
from simulator.scenario.json_schema import scenario_schema
from simulator.scenario.schema import Binning, Compare, Costs, Matching, Run, Scenario
from simulator.version import __version__ as __version__
