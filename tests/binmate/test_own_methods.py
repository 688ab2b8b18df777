"""A user's own matching method."""

import pytest

import binmate
from tests.support import pair


def by_number(batch, rng):
    """What `same-bin` does, for a hole and a shaft."""
    hole, shaft = batch.components.values()
    for number, counts in enumerate(zip(hole.counts, shaft.counts, strict=True), 1):
        yield binmate.Group({"hole": number, "shaft": number}, min(counts))


def using(function, **both):
    binmate.register_method("mine", function)
    return pair({"matching.method": "mine"}, **both)


@pytest.mark.parametrize("jobs", [1, 2])
def test_it_runs_like_a_built_in_one(jobs):
    result = binmate.compare(using(by_number), {"matching.method": ["same-bin", "mine"]}, jobs=jobs)
    assert result.summary.loc[1].equals(result.summary.loc[0])


def test_it_plans_and_sees_the_batch_in_the_scenarios_unit():
    seen = []

    def look(batch, rng):
        seen.append(batch)
        batch.components["pin"].counts[:] = 0  # only a copy
        return [binmate.Group({"pin": 3, "bush": 4}, 5)]

    binmate.register_method("look", look)
    result = binmate.plan("empirical", settings={"matching.method": "look"})
    (batch,) = seen
    pin = batch.components["pin"]
    assert (batch.unit, batch.limits, batch.target) == ("mm", (0.015, 0.027), 0.021)
    assert (pin.coefficient, pin.edges.tolist()) == (-1, result.edges["pin"])
    assert result.picklist.pin_size.tolist() == pin.readings[pin.bins == 3][:5].tolist()


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        ([binmate.Group({"hole": 3, "shaft": 3}, 51)], 'takes 51 parts from bin 3 of "hole"'),
        ([binmate.Group({"hole": 0, "shaft": 3}, 1)], "numbered 1 to 6"),
        ([binmate.Group({"hole": 3}, 1)], "exactly these components: hole, shaft"),
        ([binmate.Group({"hole": 3, "shaft": 3}, 1.5)], "whole count"),
        (None, "not iterable"),
    ],
)
def test_its_plan_is_checked_before_the_line_uses_it(groups, message):
    with pytest.raises(binmate.RunError, match=message):
        binmate.run(using(lambda batch, rng: groups))


def test_a_failed_replication_is_reported_and_the_others_are_kept(cli):
    def flaky(batch, rng):
        if rng.random() < 0.2:
            raise ZeroDivisionError("bad luck")
        return by_number(batch, rng)

    using(flaky)
    line = "compare pair.toml --vary matching.method=exact,mine --replications 20 --no-report"
    complaint = cli(f"{line} --out out", code=1).stderr
    result = binmate.read_results("out")
    failed = [failure.replication for failure in result.failures]
    assert f"replication {failed[0]} of design 1" in complaint
    assert "ZeroDivisionError: bad luck" in complaint
    kept = result.replications.groupby("design").replication.agg(list)
    assert kept[0] == sorted(kept[1] + failed) == list(range(1, 21))

    using(by_number)
    cli(f"{line} --out out --resume")
    assert len(binmate.read_results("out").replications) == 40


def test_a_built_in_name_is_not_given_away():
    with pytest.raises(binmate.InputError, match="built-in"):
        binmate.register_method("exact", by_number)
