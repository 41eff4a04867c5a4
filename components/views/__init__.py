"""The views of the dashboard, one a file."""

from components.views.base import Tab
from components.views.equipment import Equipment
from components.views.export import Export
from components.views.fit import FitData
from components.views.learn import Learn
from components.views.new_loop import NewLoop
from components.views.papers import Papers
from components.views.robustness import Robustness
from components.views.tradeoffs import Tradeoffs
from components.views.tune import Tune

TABS: dict[str, Tab] = {
    "tune": Tune(),
    "tradeoffs": Tradeoffs(),
    "robustness": Robustness(),
    "equipment": Equipment(),
    "fit": FitData(),
    "export": Export(),
    "papers": Papers(),
    "learn": Learn(),
    "new": NewLoop(),
}
