"""Opening an FMU in this process, as the kind that its plan chooses."""

from .instance import Instance
from .plan import CO_SIMULATION, Plan
from .session import CoSimulation, LocalSession
from .transfer import Array


def open_here(plan: Plan, inputs: Array, outputs: Array) -> LocalSession:
    instance = Instance(plan)
    try:
        if plan.kind == CO_SIMULATION:
            return CoSimulation(instance, inputs, outputs)
        from .model_exchange import ModelExchange  # It loads SciPy, which is slow.

        return ModelExchange(instance, inputs, outputs)
    except BaseException:
        instance.close()
        raise
