import pytest

from isalgraph_ml.embedding.embedder import load_embedder
from tests.helpers import ring_graphs, tiny_run


@pytest.fixture(scope="session")
def runs(tmp_path_factory):
    settings = ("experiment=embed", "trainer.steps=150", "trainer.lr=0.01", "data.test_share=0.3")
    return {
        target: tiny_run(
            tmp_path_factory.mktemp(target), *settings, f"target={target}", graphs=ring_graphs(150)
        )
        for target in ("levenshtein", "ged")
    }


@pytest.fixture(scope="session")
def embedders(runs):
    return {target: load_embedder(run) for target, run in runs.items()}


@pytest.fixture(params=["levenshtein", "ged"])
def embedder(request, embedders):
    return embedders[request.param]
