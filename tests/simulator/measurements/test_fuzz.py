"""Damaged files give a sound result or an InputError, and nothing else."""

import random

import numpy as np
import pytest

from simulator.errors import InputError

FILES = [
    ("a.csv", 'Lot 7\nid,size [mm],note\nA1,35.003,"a, b"\nA2,35.011,\nA3,34.998,ok\n'),
    ("a.csv", "M;Size;;L;\nLSL;1,0;;2;\nUSL;3,0;;9;\nW;id;v;id;v\n;1;1,5;1;3\n;2;2,5;2;4\n"),
    ("a.csv", "size\n35,003\n35,011\n35\n"),
    ("a.txt", "LOT = 3\nPart no   size  unit\n-----\nA 1     35.003  mm\nA 2     35.011  mm\n"),
    ("a.dfq", "K0100 2\nK2002/1 size\nK2142/1 mm\n1.5\x140\x0f2.5\nK0014/0 A\nK0001/1 1.6\n"),
]
PIECES = [
    *"\n\n\r\t ,,;;.\"'|-−#/[]()0019eEKµ²\x0f\x14\x1a\x1c\x85\0",
    *["", "nan", "Mean", " mm", "1e999", "sep=;\n", "K0001/0 ", "id", "\n\n", "---", "9" * 5000],
]


def damage(text, rng):
    for _ in range(rng.randint(1, 5)):
        start = rng.randrange(len(text) + 1)
        end = start + rng.choice([0, 0, 1, 1, 4, 30])
        text = text[:start] + rng.choice(PIECES) + text[end:]
    return text


@pytest.mark.parametrize(("name", "text"), FILES, ids=range(len(FILES)))
def test_damaged_files(read, name, text):
    rng = random.Random(0)
    results = 0
    for _ in range(300):
        data = damage(text, rng).encode(rng.choice(["utf-8", "utf-16", "cp1252"]), "replace")
        options = {
            "column": rng.choice([None, "size", "2"]),
            "with_ids": rng.random() < 0.5,
            "to_unit": rng.choice([None, "um"]),
        }
        try:
            found = read(data, name, **options)
        except InputError as error:
            assert name in str(error)
            continue
        results += 1
        assert np.isfinite(found.values).all()
        assert len(found.rows) == len(found.values)
        assert found.ids is None or len(set(found.ids)) == len(found.values)
        assert not set(found.rows.tolist()) & {row for row, _ in found.skipped}
        assert name in found.describe()
    assert results, "the damage is too heavy to reach the end of the reader"
