"""The energy account of a run, from what each component reported."""

from dataclasses import dataclass

from .model import Array, Model


@dataclass
class ComponentEnergy:
    """In joules. `flows` count into the component, and `boundary` ones come from outside."""

    group: str
    flows: dict[str, float]
    boundary: dict[str, float]
    lost: float
    stored: float

    @property
    def imbalance(self) -> float:
        return sum(self.flows.values()) + sum(self.boundary.values()) - self.lost - self.stored


@dataclass
class EnergyAccount:
    components: dict[str, ComponentEnergy]
    supplied: float
    """All that came in from outside, and what the stores gave up."""

    @property
    def residual(self) -> float:
        """What came in, less what left, was lost or was stored, as a share of `supplied`.

        Flows between components do not enter, so a mismatch between two of them shows too.
        """
        missing = sum(
            sum(part.boundary.values()) - part.lost - part.stored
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
    return EnergyAccount(components, supplied)
