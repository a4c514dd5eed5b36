"""A measured figure beside its target, as a row of a table."""

from typing import NamedTuple

HEADER = "\n| Measure | Result | Target | Met |\n|---|---|---|---|"


class Row(NamedTuple):
    measure: str
    result: float | None
    bound: float
    is_floor: bool
    lack: str = "peer missing"  # why there is no result

    def __str__(self) -> str:
        target = f"at {'least' if self.is_floor else 'most'} {self.bound:g}"
        if self.result is None:
            return f"| {self.measure} | {self.lack} | {target} | |"
        is_met = self.result >= self.bound if self.is_floor else self.result <= self.bound
        return f"| {self.measure} | {self.result:.2f} | {target} | {'yes' if is_met else 'no'} |"
