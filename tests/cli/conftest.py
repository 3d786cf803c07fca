import pytest
from command_support import Zturbo


@pytest.fixture
def zturbo(tmp_path, monkeypatch):
    """The command, run in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return Zturbo()
