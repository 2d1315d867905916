import os
from pathlib import Path

import pytest

from tests.helpers import ring_graphs, tiny_run

os.environ.setdefault("OMP_NUM_THREADS", "1")  # tiny models gain nothing from more


@pytest.fixture(scope="session")
def reference_data():
    """The folder of public reference data, which is not part of the repository."""
    folder = os.environ.get("ISALGRAPH_ML_DATA")
    if not folder:
        pytest.skip("needs the reference data: set ISALGRAPH_ML_DATA")
    return Path(folder)


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        from matplotlib import get_cachedir

        patch.setenv("MPLCONFIGDIR", get_cachedir())  # its font list is slow to rebuild
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def graph_file(tmp_path_factory):
    from isalgraph_ml import write_graphs

    path = tmp_path_factory.mktemp("graphs") / "rings.g6"
    write_graphs(ring_graphs(), path)
    return path


@pytest.fixture(scope="session")
def phrase_run(tmp_path_factory, graph_file):
    folder = tmp_path_factory.mktemp("phrase")
    return tiny_run(folder, f"data.path={graph_file}", "trainer.steps=150")


@pytest.fixture(scope="session")
def plain_run(tmp_path_factory, graph_file):
    folder = tmp_path_factory.mktemp("plain")
    return tiny_run(folder, f"data.path={graph_file}", "model=plain", "trainer.steps=200")
