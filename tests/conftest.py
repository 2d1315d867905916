import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def reference_data():
    """The folder of public reference data, which is not part of the repository."""
    folder = os.environ.get("ISALGRAPH_ML_DATA")
    if not folder:
        pytest.skip("needs the reference data: set ISALGRAPH_ML_DATA")
    return Path(folder)
