"""The energy account of a run, from what each component reported."""

from dataclasses import dataclass

from ...components.contract.maths import NEVER
from ...components.stand_ins import StandIn
from .model import Array, Model


@dataclass
class ComponentEnergy:
    """In joules. `flows` count into the component, and `boundary` ones come from outside."""

    group: str
    flows: dict[str, float]
    boundary: dict[str, float]
    lost: float
    stored: float
    unaccounted: float = 0.0
    """What an FMU took in, and did not say where it went. Any other component has none."""

    @property
    def imbalance(self) -> float:
        taken = sum(self.flows.values()) + sum(self.boundary.values())
        return taken - self.lost - self.stored - self.unaccounted


@dataclass
class EnergyAccount:
    components: dict[str, ComponentEnergy]
    supplied: float
    """All that came in from outside, and what the stores gave up."""

    @property
    def is_kept(self) -> bool:
        """Whether any energy passed, so that shares of it have a meaning."""
        return 1e-9 < self.supplied < NEVER

    @property
    def residual(self) -> float:
        """What came in, less what left, was lost or was stored, as a share of `supplied`.

        Flows between components do not enter, so a mismatch between two of them shows too.
        """
        missing = sum(
            sum(part.boundary.values()) - part.lost - part.stored - part.unaccounted
            for part in self.components.values()
        )
        return abs(missing) / self.supplied


def energy_account(model: Model, totals: Array, stored_change: Array) -> EnergyAccount:
    components = {
        owner: ComponentEnergy(model.system.components[owner].loss_group, {}, {}, 0.0, change)
        for owner, change in zip(model.stored, stored_change.tolist(), strict=True)
    }
    supplied = sum(max(0.0, -part.stored) for part in components.values())
    for total, value in zip(model.totals, totals.tolist(), strict=True):
        if total.kind == "supplied":
            supplied += value
        elif total.kind == "lost":
            components[total.owner].lost = value
        elif total.kind == "flow":
            components[total.owner].flows[total.name] = value
        elif total.kind == "boundary":
            components[total.owner].boundary[total.name] = value
    for owner, part in components.items():
        if isinstance(model.system.components[owner], StandIn):
            part.unaccounted = part.imbalance
    return EnergyAccount(components, supplied)
