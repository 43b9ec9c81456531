import ast
import re
from pathlib import Path

import pytest

import scrooge_ris as sr
from scrooge_ris import _keys, _native


def public(nodes, owner):
    for node in nodes:
        if isinstance(node, ast.ClassDef | ast.FunctionDef) and not node.name.startswith("_"):
            yield node, getattr(owner, node.name)
            if isinstance(node, ast.ClassDef):
                yield from public(node.body, getattr(owner, node.name))


def test_the_stubs_have_the_docstrings_of_the_extension():
    stubs = ast.parse((Path(sr.__file__).parent / "_native.pyi").read_text(encoding="utf-8"))
    for node, own in public(stubs.body, _native):
        assert own.__doc__, f"{node.name} has no docstring"
        assert (ast.get_docstring(node) or "").split() == own.__doc__.split(), "run tools/document_stubs.py"


def test_the_typed_keys_are_those_that_are_taken():
    scene = sr.Scene.lab()
    policy = sr.Orchestrator(scene, bits=1).policy
    assert set(_keys.PolicyKeys.__annotations__) == set(policy)
    assert set(_keys.VoteKeys.__annotations__) == set(policy["vote"])
    assert set(_keys.TierKeys.__annotations__) >= set(policy["tiers"])
    assert set(_keys.StudyKeys.__annotations__) >= {*policy, *sr.Study(sr.Scene.room()).settings}
    assert set(_keys.TrafficKeys.__annotations__) >= set(re.findall(r"(\w+)=", repr(sr.Traffic())))
    for standard in [scene, sr.Scene.office(), sr.Scene.hall(), sr.Scene.paper()]:
        assert set(_keys.SceneKeys.__annotations__) >= set(standard.to_dict())


@pytest.mark.parametrize("key", sorted(_keys.SceneKeys.__annotations__))
def test_a_scene_knows_each_typed_key(key):
    with pytest.raises(ValueError, match=key) as refusal:
        sr.Scene.lab(**{key: "nonsense"})
    assert "unknown key" not in str(refusal.value)
