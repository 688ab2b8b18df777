"""`[fits]`: one fit is its simplest case, and faults are answered by name."""

import pytest

import binmate


def with_fits(scenario):
    """The same one-fit scenario, written with [fits]."""
    data = scenario.to_dict()
    fit = {key: data["assembly"].pop(key, None) for key in ("offset", "limits", "target")}
    fit["terms"] = {name: own.pop("coefficient") for name, own in data["components"].items()}
    rewritten = binmate.Scenario(**data, fits={"assembly": fit})
    rewritten._path = scenario.path
    return rewritten


@pytest.mark.parametrize("name", ["gearbox", "empirical", "crank-bearing"])
def test_one_fit_rewritten_gives_the_same_numbers(name):
    plain = binmate.load(name, {"run.quantity": 200, "run.replications": 2})
    plans = [
        binmate.plan(own).to_dict() | {"solve_seconds": 0} for own in (plain, with_fits(plain))
    ]
    assert plans[0] == plans[1]
    runs = [binmate.run(own, jobs=1).replications for own in (plain, with_fits(plain))]
    assert runs[0].equals(runs[1])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (
            {"fits.side.terms": {"piston.grove": 1, "ring.width": -1}},
            r'fits.side.terms: "piston.grove" names no feature. Did you mean "piston.groove"\?',
        ),
        (
            {"fits.side.terms": {"piston": 1, "ring.width": -1}},
            '"piston" names no feature.*piston.',
        ),
        ({"fits.side.terms": {"piston.2.groove": 1, "ring.width": -1}}, "names position 2"),
        ({"fits.gap": None}, 'components.ring.features.length: is in no fit. Add "ring.length"'),
        ({"components.ring.correlation": [["width", "lenght", 0.5]]}, 'Did you mean "length"'),
        (
            {"components.ring.correlation": [["width", "length", 1.5]]},
            "ring.correlation.*1 or less",
        ),
        ({"components.cylinder.coefficient": -1}, "cylinder.coefficient: cannot be used with"),
        ({"assembly.limits": [0, 1]}, "assembly.limits: cannot be used with"),
    ],
)
def test_a_fault_is_answered_by_name(settings, message):
    with pytest.raises(binmate.InputError, match=message):
        binmate.load("piston-ring", settings)


def test_an_impossible_correlation_is_answered_by_name():
    pairs = [["bore1", "bore2", 0.9], ["bore2", "bore3", 0.9], ["bore1", "bore3", -0.5]]
    with pytest.raises(binmate.InputError, match=r'block.correlation: is impossible.*"bore3" -0.5'):
        binmate.load("engine", {"components.block.correlation": pairs})
