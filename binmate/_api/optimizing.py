"""`optimize`."""

from collections.abc import Sequence

from analysis.optimizing.running import Optimizing
from analysis.results.optimized import OptimizeResult
from analysis.storage.claims import claimed
from binmate._api.loading import FilePath, Settings, load_with, optional_path
from binmate._api.simulating import Progress, check_jobs, reported
from simulator.errors import InputError
from simulator.scenario.schema import Scenario


def optimize(
    scenario: Scenario | FilePath,
    free: str | Sequence[str],
    *,
    best: str,
    require: str | Sequence[str] | None = None,
    budget: int | None = None,
    settings: Settings | None = None,
    seed: int | None = None,
    replications: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: FilePath | None = None,
    resume: bool = False,
    report: bool = True,
    progress: Progress | None = None,
) -> OptimizeResult:
    """Search for the design that is best on one metric, and judge it on fresh replications.

    `free` says what may change: "edges", "KEY=LO:HI" or "KEY=A,B,C", or a list of those. `budget`
    is the most trials, and `replications` the number for the verdict. The rest is as for `compare`.
    """
    check_jobs(jobs)
    texts = [free] if isinstance(free, str) else free
    if not isinstance(texts, Sequence) or not all(isinstance(own, str) for own in texts):
        raise InputError(f'free takes texts, such as "edges" or "binning.bins=4:8", not {free!r}.')
    if budget is not None and (type(budget) is not int or budget < 2):
        raise InputError(f"budget must be 2 trials or more, not {budget!r}.")
    if not best:
        raise InputError("best: name the metric to seek, as in --best guaranteed_range.")
    loaded = load_with(scenario, settings, seed, replications)
    # However they were given, the user's own replications prevail.
    told = replications is not None or "run.replications" in (settings or {})
    asked = loaded.with_settings({"compare": {"best": best, "require": require or ()}})
    folder = optional_path(out)
    with claimed(folder, resumable=True, resume=resume):
        optimizing = Optimizing(asked, texts, budget, loaded.run.replications if told else None)
        result = optimizing.run(folder, resume, jobs, scheduler, progress)
        return reported(result, report, stacklevel=3)
