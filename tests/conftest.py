import json
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

REFERENCE_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture
def reference():
    """Reads a file of reference values, or skips the test where there is none."""

    def read(name):
        path = REFERENCE_DATA / name
        if not path.exists():
            pytest.skip(f"the reference values {name} are not beside the checkout")
        return json.loads(path.read_text(encoding="utf-8"))

    return read
