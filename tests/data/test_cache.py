import threading

import networkx as nx
import pytest
from filelock import FileLock

import isalgraph_ml as ig
from isalgraph_ml.data import cache
from isalgraph_ml.errors import InputError, IsalGraphWarning
from tests.helpers import ring_graphs

GRAPHS = ring_graphs(25)


@pytest.fixture
def encoded(monkeypatch):
    """Shards of ten graphs. Lists the size of each one that is really encoded."""
    sizes, real = [], cache.encode_recorded

    def counting(graphs, *arguments, **options):
        sizes.append(len(graphs))
        return real(graphs, *arguments, **options)

    monkeypatch.setattr(cache, "SHARD_GRAPHS", 10)
    monkeypatch.setattr(cache, "encode_recorded", counting)
    return sizes


def strings(graphs, folder, method="auto"):
    corpus = cache.encode_cached(graphs, folder, method)
    return [corpus[index] for index in range(len(corpus))]


def test_a_second_read_encodes_nothing(tmp_path, encoded):
    graphs = [*GRAPHS, nx.empty_graph(1), nx.empty_graph(2)]
    assert strings(graphs, tmp_path) == strings(graphs, tmp_path) == ig.encode_many(graphs)
    assert encoded == [10, 10, 7]


def test_changed_graphs_or_settings_never_meet_a_stale_shard(tmp_path, encoded):
    strings(GRAPHS, tmp_path)
    changed = [*GRAPHS[:-1], nx.cycle_graph(3)]
    assert strings(changed, tmp_path)[-1] == "VVPnC"
    assert encoded == [10, 10, 5, 5]
    strings(GRAPHS, tmp_path, "invariant")
    assert encoded[4:] == [10, 10, 5]
    assert cache.encode_cached([nx.DiGraph([(0, 1)])], tmp_path).directed
    assert not cache.encode_cached([nx.Graph([(0, 1)])], tmp_path).directed


def test_a_stopped_job_keeps_its_finished_shards(tmp_path, encoded):
    def interrupted():
        yield from GRAPHS[:21]
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        strings(interrupted(), tmp_path)
    assert strings(GRAPHS, tmp_path) == ig.encode_many(GRAPHS)
    assert encoded == [10, 10, 5]


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-5], lambda b: b[9:], lambda b: b[:-3] + b"W" + b[-2:]]
)
def test_a_damaged_shard_is_rebuilt_with_a_warning(tmp_path, damage):
    expected = strings(GRAPHS, tmp_path)
    (shard,) = tmp_path.glob("*.shard")
    shard.write_bytes(damage(shard.read_bytes()))
    with pytest.warns(IsalGraphWarning, match=f"{shard.name}.*rebuilding"):
        assert strings(GRAPHS, tmp_path) == expected


def test_a_job_passes_over_a_shard_that_another_holds_then_uses_it(tmp_path, encoded):
    strings(GRAPHS[:10], tmp_path)
    (shard,) = tmp_path.glob("*.shard")
    content = shard.read_bytes()
    shard.unlink()
    results, passed = [], threading.Event()

    def graphs():
        yield from GRAPHS[:21]
        passed.set()
        yield from GRAPHS[21:]

    with FileLock(shard.with_suffix(".lock")):
        job = threading.Thread(target=lambda: results.append(strings(graphs(), tmp_path)))
        job.start()
        assert passed.wait(120)
        shard.write_bytes(content)
    job.join()
    assert results == [ig.encode_many(GRAPHS)]
    assert encoded == [10, 10, 5]


def test_a_graph_that_cannot_be_encoded_is_named(tmp_path, encoded):
    graphs = [nx.DiGraph([(0, 1)])] * 12 + [nx.DiGraph([(0, 1), (2, 1)], name="funnel")]
    with pytest.raises(InputError, match=r"^funnel: .*undirected"):
        strings(graphs, tmp_path)
    with pytest.raises(InputError, match="graph 1: the data mix directed and undirected"):
        strings([nx.path_graph(2), nx.DiGraph([(0, 1)])], tmp_path)
