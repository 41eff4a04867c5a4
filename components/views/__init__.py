"""The views of the dashboard, one a file."""

from components.views.base import Tab
from components.views.equipment import EquipmentView
from components.views.export import ExportView
from components.views.fit import FitDataView
from components.views.learn import LearnView
from components.views.new_loop import NewLoopView
from components.views.papers import PapersView
from components.views.robustness import RobustnessView
from components.views.tradeoffs import TradeoffsView
from components.views.tune import TuneView

TABS: dict[str, Tab] = {
    "tune": TuneView(),
    "tradeoffs": TradeoffsView(),
    "robustness": RobustnessView(),
    "equipment": EquipmentView(),
    "fit": FitDataView(),
    "export": ExportView(),
    "papers": PapersView(),
    "learn": LearnView(),
    "new": NewLoopView(),
}
