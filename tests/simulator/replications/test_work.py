import pickle

import pytest

from simulator.line.build import LineBuilder
from simulator.replications.work import pack
from tests.support import METHODS, pair


@pytest.mark.parametrize("name", METHODS)
def test_a_built_in_method_travels_by_name_and_not_as_a_copy_of_its_code(name):
    settings = {"matching.method": name, "assembly.limits": [-3, 3]}
    packed = pack(LineBuilder().build(pair(settings)).model)
    assert pickle.loads(packed).method.name == name
    assert b"_make_skeleton_class" not in packed
