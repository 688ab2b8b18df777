"""Damaged files give a sound result or an InputError, and nothing else.

Set FUZZ_ROUNDS for a longer search.
"""

import os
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
    ("a.csv", "id,size\nAim,2\nTop,0.5\nLow,0\nA1,2.1\nA2,2.3\nA3,2.2\nA4,2.4\n\nSnitt,2.25\n"),
    ("a.csv", "id,what,size,nominal\nA1,d,2.1,2\nA1,l,45.3,45\nA2,d,2.2,2\nA2,l,45.1,45\n"),
    ("a.csv", "hour,size,,\n,1,2,3\n1,8.4,8.7,8.1\n2,8.6,8.2,8.5\n3,8.3,8.8,8.4\n"),
    ("a.txt", "DIM 1 UNITS=MM\nAX size\nD 6.02\n\nDIM 2 UNITS=MM\nAX size\nD 6.03\n"),
    ("a.dfx", "1.5\x140\x14\x14\x14#d\x0f2.5\nK0014/0 A\n1.6\x0f2.6\nK0014/0 B\n"),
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


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("name", "text"), FILES, ids=range(len(FILES)))
def test_damaged_files(read, name, text):
    rng = random.Random(0)
    results = 0
    for _ in range(int(os.environ.get("FUZZ_ROUNDS", 150))):
        data = damage(text, rng).encode(rng.choice(["utf-8", "utf-16", "cp1252"]), "replace")
        options = {
            "column": rng.choice([None, "size", "size", "2", ["2", "3"]]),
            "where": rng.choice([None, None, None, {"2": "d"}, {"1": "*"}, {"batch": "d"}]),
            "rows": rng.choice([None, None, sorted([rng.randint(1, 6), rng.randint(2, 12)])]),
            "most": rng.choice([None, None, None, 3]),
            "asker": rng.choice(["fit", "stock"]),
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
        first, last = options["rows"] or (1, np.inf)
        assert np.all((first <= found.rows) & (found.rows <= last))
        assert len(found.values) <= (options["most"] or np.inf)
        assert found.limits is None or found.limits[0] < found.limits[1]
        assert not set(found.rows.tolist()) & {row for row, _ in found.skipped}
        assert name in found.describe()
    assert results, "the damage is too heavy to reach the end of the reader"
