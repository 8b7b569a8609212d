import pytest
from cases import LEBANON
from hypothesis import HealthCheck, settings

import ordinal_lib as ol

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def lebanon():
    return ol.infer(*LEBANON)
