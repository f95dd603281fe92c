"""The keys and the wiring of external forces."""

from collections.abc import Mapping
from typing import Annotated, Any

from ...components.environment.external_force import ExternalForce
from ..reading.fields import like
from .builder import Builder
from .schema import Directed
from .weather import feed_direction


class Force(Directed):
    """An external force on the hull. Its size and direction may vary in time."""

    force: Any = None
    """Its size. Its direction is `from` or `to`."""
    moment: Any = None
    """A pure moment, which turns the bow to starboard."""
    x: Annotated[float, like(ExternalForce.x)] = 0.0
    y: Annotated[float, like(ExternalForce.y)] = 0.0
    body_fixed: Annotated[bool, like(ExternalForce.body_fixed)] = False


def add_forces(builder: Builder, forces: Mapping[str, Force]) -> None:
    for name, force in forces.items():
        key = "forces", name
        builder.add(name, ExternalForce, key, **force.given(ExternalForce))
        builder.wire(("hull.motion", f"{name}.motion"))
        for part, given in (("force", force.force), ("moment", force.moment)):
            if given is not None:
                builder.feed(f"{name}.{part}", given, (*key, part))
        if force.model_fields_set & {"force", "from_", "to"} or force.moment is None:
            feed_direction(builder, name, force, key)
        builder.show(name, "force", "force_x", "force_y", "moment_z")
