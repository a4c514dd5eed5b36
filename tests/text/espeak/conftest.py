import shutil

import pytest


@pytest.fixture(autouse=True)
def _needs_espeak():
    if not shutil.which("espeak-ng"):
        pytest.skip("espeak-ng is not installed")
