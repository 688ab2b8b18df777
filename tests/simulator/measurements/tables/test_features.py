"""Tables with a row for each part and feature. All readings are synthetic."""

import pytest

from simulator.errors import InputError
from simulator.measurements import Question

BORES = [20.006, 20.011, 20.008, 20.013]
ALIKE = [20.009, 20.007, 20.014, 20.010]
LENGTHS = [45.03, 45.06, 45.04, 45.02]


def table(header, row, others=LENGTHS, names=("inre", "yttre"), in_runs=False):
    records = [
        (part, name, sizes[part])
        for part in range(4)
        for name, sizes in zip(names, (BORES, others), strict=True)
    ]
    if in_runs:
        records.sort(key=lambda record: names.index(record[1]))
    lines = (row.format(part=f"S{part}", name=name, size=size) for part, name, size in records)
    return "\n".join([header, *lines])


LONG = {
    "far apart": table("mått,size", "{name},{size}", in_runs=True),
    "taking turns": table("mått,size", "{name},{size}", ALIKE),
    "each id once with each": table("id,mått,size", "{part},{name},{size}", ALIKE, in_runs=True),
    "by its name": table("Feature,size", "{name},{size}", ALIKE, in_runs=True),
    "numbered": table("id,pos,size", "{part},{name},{size}", names=(10, 20)),
    "numbered like parts": table("char no,size", "{name},{size}", names=(1, 2)),
    "coded": table("id;mått;size", "{part};{name};{size}", names=("D1", "L1")),
    "named like limits": table("mått,size", "{name},{size}", ALIKE, ("upper bore", "lower bore")),
    "aligned": table("id  mått  size", "{part}  {name}  {size}"),
}


@pytest.mark.parametrize("text", LONG.values(), ids=LONG)
def test_features_are_listed_and_each_answer_holds(read, text):
    with pytest.raises(Question, match=r"several features.*--where") as asked:
        read(text, column="size")
    first, second, pooled = (read(text, column="size", where=a.value) for a in asked.value.answers)
    assert first.values.tolist() == BORES
    assert second.values.tolist() in (ALIKE, LENGTHS)
    assert len(pooled.values) == 8


def test_equal_runs_stop_only_a_pick_list(read):
    text = table("mått,size", "{name},{size}", ALIKE, in_runs=True)
    assert len(read(text).values) == 8
    with pytest.raises(Question, match=r'where = { "mått" = "inre" } in the stock table'):
        read(text, with_ids=True, asker="stock")


def test_one_part_whose_features_have_their_nominals(read):
    text = "plan\tid\tactual\tsoll\nPin\tDia_1\t20.008\t20\nPin\tLength\t45.03\t45\nEND\n"
    with pytest.raises(Question, match='"id" tells apart: "Dia_1", "Length"'):
        read(text, column="actual")


def test_a_second_feature_far_down_the_file(read):
    rows = [f"{name},{size}\n" for name, own in (("a1", BORES), ("b1", LENGTHS)) for size in own]
    with pytest.raises(Question, match='"a1", "b1"'):
        read("mått,size\n" + "".join(rows[:4] * 900 + rows[4:] * 900))


@pytest.mark.parametrize(
    "text",
    [
        table("operator,size", "{name},{size}", ALIKE),
        table("spindel,size", "{name},{size}", ALIKE, ("A", "B")),
        table("dom,size", "{name},{size}", ALIKE, ("OK", "NOK")),
        "id,vem,size\nA1,Kim,20.006\nA2,Ola,20.009\nA3,Kim,20.011\nA4,Ola,20.007\n",
        "part,size\nS1,20.006\nS1,20.006\nS2,20.091\nS2,20.092\n",
        "vem,size\nKim,20.006\nKim,20.009\nOla,20.011\nKim,20.007\nOla,20.008\n",
    ],
)
def test_other_columns_that_repeat_are_left_alone(read, text):
    assert len(read(text, with_ids=True, asker="stock").values) == text.strip().count("\n")


def test_a_feature_has_its_own_ids_unit_and_limits(read):
    rows = (
        f"S{n},bore,{BORES[n]},mm,20,0.021,0\nS{n},angle,30.{n},deg,30,0.5,-0.5\n" for n in range(4)
    )
    text = "serial,feature,actual,unit,nominal,upper tol,lower tol\n" + "".join(rows)
    found = read(text, where={"Feature": " BORE"}, with_ids=True)
    assert (found.values.tolist(), found.ids) == (BORES, ["S0", "S1", "S2", "S3"])
    assert (found.unit, found.limits, found.rows.tolist()) == ("mm", (20, 20.021), [2, 4, 6, 8])
    with pytest.raises(InputError, match=r'no row has "boer" .* Did you mean "bore"'):
        read(text, where={"feature": "boer"})


def test_a_slip_in_a_feature_s_name_is_forgiven_or_mentioned(read):
    text = "feature,size\nbore,20.1\nBore,20.2\nbore.,20.3\nlength,45.1\n"
    found = read(text, where={"feature": "bore"})
    assert found.values.tolist() == [20.1, 20.2]
    assert found.describe().endswith('Left out the rows with "bore.".')


def test_one_part_whose_features_have_only_names(read):
    with pytest.raises(Question, match='"bore", "length", "flatness"'):
        read("what,value\nbore,20.008\nlength,45.03\nflatness,0.002\n")
