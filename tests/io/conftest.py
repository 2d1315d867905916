import pytest

from isalgraph_ml.io import read_graphs


@pytest.fixture
def read(tmp_path):
    """Save text or bytes under a file name, and read that file."""

    def save_and_read(name, content, **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_graphs(path, **options)

    return save_and_read
