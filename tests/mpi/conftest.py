import pytest
from mpi_support import SETTINGS, Zturbo


@pytest.fixture(autouse=True)
def zturbo(tmp_path, tmp_path_factory, monkeypatch):
    """The one-node command. Both programs run in an empty folder."""
    monkeypatch.chdir(tmp_path)
    for name, value in SETTINGS.items():
        monkeypatch.setenv(name, value)
    # Open MPI 4 can fail to start while another job makes or removes the folder that they share.
    monkeypatch.setenv("OMPI_MCA_orte_tmpdir_base", str(tmp_path_factory.mktemp("launcher")))
    return Zturbo()
