"""Where in the study an edit goes: a field's dotted name, parsed."""

from dataclasses import dataclass

# What a number after each of these keys counts.
LISTS = {"designs": "design", "loops": "loop", "steps": "step", "operating_points": "point"}
LISTS |= dict.fromkeys(("processes", "load_paths", "shape"), "process")


@dataclass(frozen=True)
class Address:
    """The keys of a field, and the position in each list that it passes through.

    `designs.3.loops.1.tau_c` has the keys designs, loops and tau_c, with design 3 and loop 1. A
    list that it does not pass through has position 0.
    """

    keys: tuple[str, ...]
    design: int = 0
    loop: int = 0
    process: int = 0
    step: int = 0
    point: int = 0

    @classmethod
    def of(cls, name: str) -> "Address":
        keys: list[str] = []
        positions = {}
        for part in name.split("."):
            if part.isdigit():
                positions[LISTS[keys[-1]]] = int(part)
            else:
                keys.append(part)
        return cls((*keys,), **positions)

    @property
    def section(self) -> str:
        return self.keys[0]

    @property
    def key(self) -> str:
        return self.keys[-1]
