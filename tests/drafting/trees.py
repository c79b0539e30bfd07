"""Random services: houses, header systems and flats."""

from dataclasses import dataclass
from random import Random

from calc.network import Device
from tests.drafting.service import Homes, Run, Tap
from tests.drafting.style import Style

_TAPS = (
    ("kitchen_sink", "台所流し", 12), ("kitchen_sink", "キッチン", 12), ("toilet_tank", "トイレ", 12),
    ("laundry", "洗濯機", 12), ("washbasin", "洗面器", 8), ("bath_japanese", "浴槽(和式)", 20),
    ("shower", "シャワー", 13), ("hand_basin", "手洗器", 5), ("garden_tap", "散水栓", 15),
)  # fmt: skip
HEADER_MM = 15.0
_PORTS_MM = (2.5, 12.5)


def opposite(axis: str) -> str:
    return axis[1:] if axis.startswith("-") else "-" + axis


def _across(axis: str) -> tuple[str, str]:
    return ("y", "-y") if axis.endswith("x") else ("x", "-x")


def random_service(rng: Random, style: Style) -> Run:
    """The first run of a new service."""
    return _Plumber(rng, style, rng.choice(("HIVP", "HIVP", "VP", "SGP-VB", "PBP"))).service()


@dataclass
class _Plumber:
    rng: Random
    style: Style
    material: str

    def service(self) -> Run:
        flats = self.style.building == "flats"
        size = self.rng.choice((40, 50) if flats else (20, 20, 25))
        first = Run("y", self._metres(2, 7), self.rng.choice(("PP", "PP", "HIVP")), size)
        entry = self._approach(first, "gate_valve" if flats else "stop_cock")
        if self.style.existing:
            for run in list(first.walk())[: self.rng.randint(1, 3)]:
                for each in (
                    run,
                    *(c for c in run.children if c.axis == "z"),
                ):  # a plan shows no riser's style
                    each.role = "existing"
        trunk = entry.then(self.rng.choice(("x", "-x")), self._metres(), (self.material, size))
        if self.style.upper_floor:
            self._upstairs(trunk)
            trunk = trunk.then(trunk.axis, self._metres())
        if self.style.removed:
            old = trunk.then("y", self._metres(), ("VP", 13), role="removed")
            old.end = Tap("tap", "") if self.rng.random() < 0.5 else None
            trunk = trunk.then(trunk.axis, self._metres())
        if self.style.hot_water:
            heater = trunk.then("y", self._metres(), (self.material, 20), end=Tap("water_heater", "給湯器"))
            heater.then("y", 2.0, ("HTVP", 20), role="hot").then(trunk.axis, 2.0)
            trunk = trunk.then(trunk.axis, self._metres())
        if self.style.self_crossing:
            hook = trunk.then("y", self._metres(), (self.material, 13)).then(trunk.axis, self._metres())
            self._tap(hook.then("-y", self._metres()))
            trunk = trunk.then(trunk.axis, self._metres())
        {"house": self._comb, "header": self._header, "flats": self._flats}[self.style.building](trunk)
        return first

    def _metres(self, least: float = 0.5, most: float = 6.0) -> float:
        return round(self.rng.uniform(least, most), 1)

    def _device(self, kind: str, pipe_mm: int) -> Device:
        if not self.style.device_notes or self.rng.random() < 0.4:
            return Device(kind)
        if kind == "meter" and self.rng.random() < 0.6:
            return Device(kind, size_mm={20: 13, 25: 20, 40: 30, 50: 40}[pipe_mm])
        return Device(kind, loss_m=round(self.rng.uniform(0.2, 2.5), 2))

    def _approach(self, first: Run, valve: str) -> Run:
        """From the main to the building; returns the last run."""
        stop, meter, check = (self._device(k, first.size_mm) for k in (valve, "meter", "check_valve"))
        if self.style.split_run:
            first.devices = (stop,)
            run = first.then("z", self._metres(0.3, 1.0)).then("y", self._metres(), joint=meter)
            return run.then("y", self._metres(), (self.material, run.size_mm), devices=(check,))
        run = first
        if self.rng.random() < 0.8:
            run = run.then("z", self._metres(0.3, 1.0)).then("y", self._metres())
        run.devices = (stop, meter, check)[: self.rng.choice((2, 3, 3))]
        if self.rng.random() < 0.4:
            run = run.then(self.rng.choice(("x", "-x")), self._metres()).then("y", self._metres())
        return run

    def _tap(self, run: Run) -> None:
        kind, name, flow = self.rng.choice(_TAPS)
        if self.rng.random() < 0.85:
            falls = self.style.heights == "rise" and self.rng.random() < 0.1
            run = run.then("-z" if falls else "z", self._metres(0.3, 1.6))
        loss = 0.8 if self.style.device_notes and self.rng.random() < 0.3 else None
        run.end = Tap(kind, name, self.rng.random() < 0.4, flow if self.rng.random() < 0.7 else None, loss)

    def _comb(self, trunk: Run, most: int = 5, nested: bool = False) -> None:
        """Taps on twigs off a trunk."""
        for _ in range(self.rng.randint(1, most)):
            side = self.rng.choice(_across(trunk.axis))
            if not nested and self.rng.random() < 0.15:
                self._comb(trunk.then(side, self._metres(), (self.material, 20)), 2, nested=True)
            else:
                self._tap(trunk.then(side, self._metres(), (self.material, self.rng.choice((13, 13, 20)))))
            size = 20 if self.rng.random() < 0.3 else trunk.size_mm
            trunk = trunk.then(trunk.axis, self._metres(), (self.material, size))
        if self.rng.random() < 0.6:
            trunk = trunk.then(self.rng.choice(_across(trunk.axis)), self._metres(), (self.material, 13))
        self._tap(trunk)

    def _upstairs(self, trunk: Run) -> None:
        foot = trunk.then("y", self._metres(), (self.material, 20))
        top = foot.then("z", self._metres(2.6, 3.4), storey=True)
        self._comb(top.then(trunk.axis, self._metres()), 2, nested=True)

    def _header(self, trunk: Run) -> None:
        trunk.joint = Device("header")
        outlets = [(side, port) for side in _across(trunk.axis) for port in _PORTS_MM]
        for side, port in self.rng.sample(outlets, self.rng.randint(2, 4)):
            away = opposite(trunk.axis) if port == _PORTS_MM[0] else trunk.axis
            self._tap(trunk.then(side, self._metres(), ("XPEP", 13), port_mm=port).then(away, self._metres()))
        if self.rng.random() < 0.5:
            self._tap(trunk.then(trunk.axis, self._metres(), ("XPEP", 13), port_mm=HEADER_MM))

    def _flats(self, trunk: Run) -> None:
        """Marked ends off the trunk, on an isometric also off a riser, then one dwelling in full."""
        word = self.rng.choice(("ファミリー", "ファミリー", "ワンルーム", ""))
        for _ in range(self.rng.randint(1, 3)):
            homes = Homes(self.rng.randint(2, 8), word)
            trunk.then(self.rng.choice(_across(trunk.axis)), self._metres(), (self.material, 30), end=homes)
            trunk = trunk.then(trunk.axis, self._metres())
        onward = trunk.axis
        if self.style.views == "isometric":
            for _ in range(self.rng.randint(1, 3)):
                trunk = trunk.then("z", self._metres(2.6, 3.2))
                trunk.then(opposite(onward), 1.0, (self.material, 20), end=Homes(1, word))
        else:
            trunk = trunk.then("y", self._metres())
        devices = (self._device("stop_cock", 20), self._device("meter", 20))
        self._comb(trunk.then(onward, self._metres(), (self.material, 20), devices=devices), 2, nested=True)
