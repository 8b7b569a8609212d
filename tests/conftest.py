import matplotlib as mpl
import pytest
from cases import LEBANON
from hypothesis import HealthCheck, settings
from matplotlib import font_manager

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


@pytest.fixture(autouse=True)
def no_system_fonts(monkeypatch):
    """Figures fall back on installed fonts, which differ from machine to machine."""
    manager, home = font_manager.fontManager, mpl.get_data_path()
    monkeypatch.setattr(manager, "ttflist", [f for f in manager.ttflist if home in f.fname])
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [])
