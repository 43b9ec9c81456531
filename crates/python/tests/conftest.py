import pytest

import scrooge_ris as sr


@pytest.fixture(scope="session")
def scene():
    """The room with panels of an odd, small size."""
    locations = {"grid": [3, 3, 1], "min": [0.2, 0.2, 0.7], "max": [1.3, 1.3, 0.7]}
    return sr.Scene.room(panel={"rows": 17, "cols": 19}, locations=locations)


@pytest.fixture(scope="session")
def codebook(scene):
    return sr.Codebook.compile(scene)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
