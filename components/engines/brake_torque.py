"""The torque that any diesel engine gives, by its speed n and its fuel rack r.

    Q / Q_rated = (1 + f(1)) r − f(n)

The drag f is viscous alone if `friction` is one number. If it is two, the first is a steady part.
"""

from ..contract.maths import Value

_STICKING_SPEED = 0.02


def drag(friction: Value, n: Value) -> Value:
    """The torque over rated that turns an engine with no fuel. It fades out at rest."""
    if getattr(friction, "shape", ()) in ((), (1, 1)):
        return friction * n
    return friction[0] * n / (n * n + _STICKING_SPEED**2) ** 0.5 + friction[1] * n


def torque_at(friction: Value, n: Value, rack: Value) -> Value:
    return (1 + drag(friction, 1.0)) * rack - drag(friction, n)


def rack_for(friction: Value, n: Value, torque: Value) -> Value:
    return (torque + drag(friction, n)) / (1 + drag(friction, 1.0))
