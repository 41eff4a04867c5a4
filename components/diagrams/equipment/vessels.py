"""Drawings of an exchanger, a tank and a reactor."""

from components.diagrams.equipment.layout import LOAD, Actuator, Layout, Sensor
from components.diagrams.equipment.pen import ACTUATOR, Pen


def _exchanger(pen: Pen) -> None:
    pen.arrow((2, 49), (212, 49), (212, 74))
    pen.text(2, 40, "Steam", "label after")
    pen.valve(54, 49)
    pen.arrow((244, 102), (244, 113))
    pen.box((190, 74), (266, 104), 15)
    pen.arrow((2, 89), (190, 89))
    pen.text(2, 80, "Feed", "label after")
    tubes = [(208 + 8 * turn, 97 if turn % 2 else 81) for turn in range(6)]
    pen.arrow((190, 89), (204, 89), *tubes, (252, 89), (344, 89))
    pen.text(344, 101, "Outlet", "label before")


HEAT_EXCHANGER = Layout(
    "a steam heat exchanger",
    _exchanger,
    sensors={
        "y": Sensor("outlet temperature", "T", (292, 60), tap=(292, 89)),
        "y2": Sensor("steam flow", "F", (94, 49)),
        LOAD: Sensor("feed temperature", "T", (128, 69), tap=(128, 89)),
    },
    actuators={"u": Actuator("steam valve", (54, 49 - ACTUATOR))},
    controllers={"y": (292, 13), "y2": (94, 13), LOAD: (168, 69)},
    junction=(168, 13),
)


def _tank(pen: Pen) -> None:
    pen.arrow((2, 50), (72, 50))
    pen.text(2, 69, "Inflow", "label after")
    pen.arrow((122, 97), (170, 97))
    pen.arrow((190, 90), (344, 90))
    pen.box((72, 24), (122, 108), 9, "body hollow")
    pen.path("M72 64h50v35a9 9 0 0 1 -9 9h-32a9 9 0 0 1 -9 -9z", "liquid")
    pen.box((72, 24), (122, 108), 9, "outline")
    pen.path("M181 99l-10 13h20z", "body")
    pen.path("M181 86a11 11 0 1 0 10.6 8h6v-8z", "body")
    pen.circle(181, 97, 3, "thin")
    pen.valve(316, 90)
    pen.text(344, 106, "Outflow", "label before")


LEVEL = Layout(
    "a tank with a pumped outflow",
    _tank,
    sensors={
        "y": Sensor("level", "L", (148, 74), tap=(122, 74)),
        "y2": Sensor("outflow", "F", (252, 90)),
        LOAD: Sensor("inflow", "F", (42, 50)),
    },
    actuators={"u": Actuator("outlet valve", (316, 90 - ACTUATOR))},
    controllers={"y": (148, 36), "y2": (252, 36), LOAD: (42, 13)},
    junction=(218, 36),
)


def _reactor(pen: Pen) -> None:
    pen.arrow((344, 93), (132, 93))
    pen.text(344, 107, "Coolant", "label before")
    pen.valve(316, 93)
    pen.arrow((68, 74), (48, 74))
    pen.path("M68 58v33a11 11 0 0 0 11 11h42a11 11 0 0 0 11 -11v-33z", "body")
    pen.arrow((100, 95), (100, 108), (50, 108))
    pen.text(46, 108, "Product", "label before")
    pen.box((76, 31), (124, 95), 10, "body hollow")
    pen.path("M76 52h48v33a10 10 0 0 1 -10 10h-28a10 10 0 0 1 -10 -10z", "liquid")
    pen.box((76, 31), (124, 95), 10, "outline")
    pen.arrow((2, 47), (76, 47))
    pen.text(2, 57, "Feed", "label after")
    pen.line((100, 27), (100, 81))
    pen.box((94, 19), (106, 27))
    pen.path("M100 81c-17 -11 -17 11 0 0c17 -11 17 11 0 0", "body")


JACKETED_REACTOR = Layout(
    "a stirred reactor in a cooling jacket",
    _reactor,
    sensors={
        "y": Sensor("reactor temperature", "T", (148, 33), tap=(113, 60)),
        "y2": Sensor("jacket temperature", "T", (160, 64), tap=(128, 64)),
        LOAD: Sensor("feed temperature", "T", (46, 47)),
    },
    actuators={"u": Actuator("coolant valve", (316, 93 - ACTUATOR))},
    controllers={"y": (186, 33), "y2": (254, 64), LOAD: (46, 12)},
    junction=(254, 33),
)
