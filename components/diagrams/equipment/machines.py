"""Drawings of a paper machine, a blending station and a servo axis."""

from components.diagrams.equipment.layout import LOAD, Actuator, Layout, Sensor
from components.diagrams.equipment.pen import ACTUATOR, Pen


def _paper_machine(pen: Pen) -> None:
    pen.arrow((2, 70), (98, 70))
    pen.text(2, 81, "Stock", "label after")
    pen.valve(74, 70)
    pen.path("M98 58h14l12 16v4h-26z", "body")
    pen.box((112, 78), (176, 92), 7, "thin")
    for x, y in ((119, 85), (169, 85), (190, 85), (190, 71)):
        pen.circle(x, y, 6)
    for dryer in range(4):
        pen.circle(214 + 16 * dryer, 84 if dryer % 2 else 62, 6.5)
    over_and_under = "a8 8 0 0 1 16 0v22a8 8 0 0 0 16 0"
    sheet = f"M124 78h76a6 6 0 0 0 6 -6v-10{over_and_under}v-22{over_and_under}"
    pen.path(f"{sheet}v-8a6 6 0 0 1 6 -6h52", "pipe")
    pen.circle(328, 83, 13)
    pen.circle(328, 83, 3, "thin")
    for x, name in ((144, "Wire"), (238, "Dryers"), (328, "Reel")):
        pen.text(x, 105, name)


PAPER_MACHINE = Layout(
    "a paper machine",
    _paper_machine,
    sensors={
        "y": Sensor("basis weight", "W", (292, 49), tap=(292, 70)),
        LOAD: Sensor("stock consistency", "A", (36, 49), tap=(36, 70)),
    },
    actuators={"u": Actuator("stock valve", (74, 70 - ACTUATOR))},
    controllers={"y": (292, 13), LOAD: (36, 13)},
    junction=(74, 13),
)


def _two_valves(pen: Pen) -> None:
    pen.arrow((2, 96), (238, 96))
    pen.text(2, 107, "Cold", "label after")
    pen.arrow((30, 96), (30, 62), (150, 62), (150, 95))
    pen.valve(62, 96, 13)
    pen.valve(128, 62, 6)
    pen.arrow((168, 70), (252, 70), (252, 87))
    pen.text(168, 80, "Hot", "label after")
    pen.arrow((266, 96), (344, 96))
    pen.box((238, 87), (274, 105))
    pen.line((238, 87), (256, 105), (274, 87))
    pen.line((238, 105), (256, 87), (274, 105))
    pen.text(344, 107, "Blend", "label before")


TWO_VALVES = Layout(
    "a large and a small valve that temper hot water",
    _two_valves,
    sensors={
        "y": Sensor("blend temperature", "T", (292, 66), tap=(292, 96)),
        LOAD: Sensor("hot water temperature", "T", (190, 46), tap=(190, 70)),
    },
    actuators={
        "u": Actuator("large valve", (62, 96 - ACTUATOR)),
        "u_fast": Actuator("small valve", (128, 62 - ACTUATOR)),
    },
    controllers={"y": (292, 13), "u_fast": (92, 13), LOAD: (228, 46)},
    junction=(228, 13),
)


def _servo(pen: Pen) -> None:
    pen.box((6, 68), (50, 96))
    pen.path("M21 74v16l16 -8z", "thin")
    pen.arrow((50, 82), (72, 82))
    pen.line((100, 82), (336, 82), style="pipe")
    pen.circle(87, 82, 15)
    pen.text(87, 82, "M", "tag")
    pen.box((156, 77), (328, 87), 0)
    pen.path("".join(f"M{x} 87l4 -10" for x in range(158, 324, 6)), "thin")
    for x in (148, 328):
        pen.box((x, 73), (x + 8, 96), 1)
    pen.line((142, 96), (342, 96))
    pen.box((278, 70), (306, 92), 1)
    pen.box((266, 63), (318, 70), 1)
    for x, name in ((28, "Drive"), (87, "Motor"), (242, "Table on a ball screw")):
        pen.text(x, 106, name)


SERVO = Layout(
    "a servo axis",
    _servo,
    sensors={
        "y": Sensor("position", "Z", (292, 46), tap=(292, 63)),
        "y2": Sensor("speed", "S", (124, 52), tap=(124, 82)),
    },
    actuators={"u": Actuator("motor current", (28, 68))},
    controllers={"y": (292, 12), "y2": (124, 12)},
)
