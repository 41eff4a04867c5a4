"""The classical rules, each giving Kc, Ti and Td of the ideal form.

Ziegler and Nichols (1942) and Tyreus and Luyben (1992) start from the ultimate gain and period.
Cohen and Coon (1953), ITAE for loads (López et al. 1967) and AMIGO (Åström and Hägglund 2002, 2004)
start from k·e^(−θs)/(τs+1), with r = θ/τ.
"""

from math import inf

from tuning.basics import Alert, Decline, DeclinedError, Finding
from tuning.pid_forms import Controller
from tuning.plant import Process
from tuning.rules.base import Rule, Task, Tuned
from tuning.rules.effective_process import first_order_model
from tuning.rules.keys import Key, Scale, Settings
from tuning.rules.ultimate import Ultimate, ultimate

TuningTable = dict[str, tuple[float, float, float]]  # Kc, Ti and Td, by form
ITAE_RATIOS = (0.1, 1)  # the θ/τ that López et al. (1967) fitted over
METHODS = {
    "ziegler_nichols": "Ziegler–Nichols",
    "tyreus_luyben": "Tyreus–Luyben",
    "cohen_coon": "Cohen–Coon",
    "itae": "ITAE",
    "amigo": "AMIGO",
}


def ziegler_nichols(ku: float, pu: float) -> TuningTable:
    return {
        "P": (ku / 2, inf, 0),
        "PI": (0.45 * ku, pu / 1.2, 0),
        "PID": (0.6 * ku, pu / 2, pu / 8),
    }


def tyreus_luyben(ku: float, pu: float) -> TuningTable:
    return {"PI": (ku / 3.2, 2.2 * pu, 0), "PID": (ku / 2.2, 2.2 * pu, pu / 6.3)}


def cohen_coon(k: float, tau: float, theta: float) -> TuningTable:
    r = theta / tau
    return {
        "P": ((1 + r / 3) / (k * r), inf, 0),
        "PI": ((0.9 + r / 12) / (k * r), theta * (30 + 3 * r) / (9 + 20 * r), 0),
        "PID": (
            (4 / 3 + r / 4) / (k * r),
            theta * (32 + 6 * r) / (13 + 8 * r),
            4 * theta / (11 + 2 * r),
        ),
    }


def itae(k: float, tau: float, theta: float) -> TuningTable:
    r = theta / tau
    return {
        "P": (0.49 * r**-1.084 / k, inf, 0),
        "PI": (0.859 * r**-0.977 / k, tau * r**0.68 / 0.674, 0),
        "PID": (1.357 * r**-0.947 / k, tau * r**0.738 / 0.842, 0.381 * tau * r**0.995),
    }


def amigo(k: float, tau: float, theta: float) -> TuningTable:
    return {
        "PI": (
            0.15 / k + (0.35 - theta * tau / (theta + tau) ** 2) * tau / (k * theta),
            0.35 * theta + 13 * theta * tau**2 / (tau**2 + 12 * theta * tau + 7 * theta**2),
            0,
        ),
        "PID": (
            (0.2 + 0.45 * tau / theta) / k,
            theta * (0.4 * theta + 0.8 * tau) / (theta + 0.1 * tau),
            0.5 * theta * tau / (0.3 * theta + tau),
        ),
    }


def amigo_for_an_integrator(k: float, theta: float) -> TuningTable:
    """The limit as τ grows with the slope k/τ held."""
    return {
        "PI": (0.35 / (k * theta), 13.35 * theta, 0),
        "PID": (0.45 / (k * theta), 8 * theta, 0.5 * theta),
    }


FROM_THE_CYCLE = {"ziegler_nichols": ziegler_nichols, "tyreus_luyben": tyreus_luyben}
FROM_THE_MODEL = {"cohen_coon": cohen_coon, "itae": itae, "amigo": amigo}


class Classic(Rule):
    title = "Classic"
    rank = 3
    speed = "detune"
    recommends = "published"
    keys = (
        Key.choice("method", "Method", "Whose table is used.", METHODS, "amigo"),
        Key.choice("form", "Form", "The terms of the controller.", ("P", "PI", "PID"), "PI"),
        Key(
            "detune",
            "detune",
            "Divides the gain: 1 is the textbook's value.",
            bounds=(1e-3, 1e6),
            knob=True,
            logarithmic=True,
        ),
    )

    def __init__(self, task: Task, given: Settings) -> None:
        super().__init__(task, given)
        method, form = self.given["method"], self.given["form"]
        self.name, self.ultimate = METHODS[method], ultimate(task)
        self.model: Process | None = None
        if method in FROM_THE_CYCLE:
            table = FROM_THE_CYCLE[method](*self._cycle())
        else:
            self.model = first_order_model(task, self.name)
            table = self._from_model(method, self.model)
        if form not in table:
            raise DeclinedError(Decline.NO_SUCH_FORM.of(rule=self.name, form=form), "form")
        self.k_c, self.tau_i, self.tau_d = table[form]

    @classmethod
    def variants(cls) -> list[tuple[int, Settings]]:
        # Every rule is measured against Ziegler and Nichols's, and AMIGO is its successor.
        ranks = {"ziegler_nichols": 0, "amigo": 2}
        return [(ranks.get(method, cls.rank), {"method": method}) for method in METHODS]

    @classmethod
    def offered(cls, name: str, given: Settings) -> tuple[str, ...]:
        if name != "form":
            return super().offered(name, given)
        method = given.get("method", cls.key("method").default)
        if method in FROM_THE_CYCLE:
            return (*FROM_THE_CYCLE[method](1, 1),)
        return (*FROM_THE_MODEL[method](1, 1, 1),)

    def ideal_terms(self, tuned: Tuned) -> dict[str, float]:
        found = {"Kc": self.k_c / tuned.settings["detune"], "Ti": self.tau_i, "Td": self.tau_d}
        return {symbol: value for symbol, value in found.items() if 0 < abs(value) < inf}

    def _cycle(self) -> Ultimate:
        if self.ultimate is None:
            raise DeclinedError(Decline.NO_ULTIMATE_GAIN.of(rule=self.name), "method")
        return self.ultimate

    def _from_model(self, method: str, model: Process) -> TuningTable:
        if not model.delay:
            raise DeclinedError(Decline.DIVIDES_BY_DEAD_TIME.of(rule=self.name), "method")
        if method == "amigo" and model.integrators:
            return amigo_for_an_integrator(model.gain, model.delay)
        if method != "amigo" and not model.lags:
            raise DeclinedError(Decline.NEEDS_A_LAG.of(rule=self.name), "method")
        return FROM_THE_MODEL[method](model.gain, model.lag, model.delay)

    def tune(self, speed: float) -> Tuned:
        return Tuned(
            Controller.ideal(self.k_c / speed, self.tau_i, self.tau_d),
            self.given | {"detune": speed},
            self._warnings(),
            self.model,
            reported={"ultimate": self.ultimate and self.ultimate._asdict()},
        )

    def _warnings(self) -> tuple[Finding, ...]:
        if self.given["method"] != "itae" or not self.model:
            return ()
        r, (low, high) = self.model.delay / self.model.lag, ITAE_RATIOS
        if low * (1 - 1e-9) <= r <= high * (1 + 1e-9):
            return ()
        return (Alert.OUTSIDE_ITAES_FIT.of(ratio=r, low=low, high=high),)

    def recommended(self) -> float:
        return 1.0

    def scale(self, key: str) -> Scale:
        return Scale((0.4, 10), (1, 3))
