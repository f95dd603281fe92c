"""The base class of every model."""

import re
from functools import cache
from typing import Any, ClassVar

from .declarations import REQUIRED, Curve, Declaration, Setting
from .errors import InputError, suggest
from .ports import Port
from .tables import Polyline
from .values import Numbers, Values
from .variables import Variables


class Component:
    """A model: declarations as class attributes, and `equations`, which are traced once.

    In `equations`, `v.name` is the symbol of a run-time value and `self.name` is a setting's
    Python value. Whatever is read from `self` there becomes structure, and is compiled in.
    """

    types: ClassVar[dict[str, type["Component"]]] = {}
    """Every concrete component, by the name that a scenario's `type` gives it."""

    type_name: ClassVar[str]
    loss_group: ClassVar[str] = "other"
    """The heading under which the energy account lists this component's losses."""

    def __init_subclass__(cls, *, listed: bool = True) -> None:
        cls.type_name = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", cls.__name__).lower()
        if listed:
            Component.types[cls.type_name] = cls

    def __init__(self, **given: Any) -> None:
        self.values = Values()
        self.given = {name for name, value in given.items() if value is not None}
        self.approximations: list[str] = []
        """What was estimated for want of data, in words that the run's summary shows."""
        settings = self.settings()
        for name in given.keys() - settings.keys():
            raise InputError("unknown key", suggest(name, settings), (name,))
        for name, setting in settings.items():
            value = given[name] if name in self.given else setting.default
            if value is REQUIRED:
                raise InputError(f"'{name}' is missing", f"add it: {setting.doc}")
            try:
                self.values[name] = None if value is None else setting.checked(value)
            except InputError as error:
                raise error.under(name) from None
        self.prepare()
        extra = self.extra_declarations()
        for name in extra.keys() & self.declared().keys():
            raise InputError(f"the name '{name}' is already one of its own", "choose another name")
        lacking = self.lacks()
        self.declarations = {k: d for k, d in self.declared().items() if k not in lacking} | extra
        for name, port in list(self.declarations.items()):
            if isinstance(port, Port):
                self.declarations |= {f"{name}.{k}": d for k, d in port.fields().items()}

    @classmethod
    def declared(cls) -> dict[str, Declaration]:
        kind: type = cls
        return dict(_declarations_of(kind))

    @classmethod
    def settings(cls) -> dict[str, Setting]:
        return {name: d for name, d in cls.declared().items() if isinstance(d, Setting)}

    def need(self, purpose: str, *names: str) -> None:
        """Insist on optional settings that this use of the component cannot do without."""
        missing = [name for name in names if self.values[name] is None]
        if missing:
            raise InputError(f"{purpose} needs {', '.join(missing)}", "add what is missing")

    def numbers(self) -> Any:
        """The values as attributes, so that a function of `v` can also be called on numbers."""
        values = dict(self.values)
        for name, setting in self.settings().items():
            if isinstance(setting, Curve) and values[name] is not None:
                values[name] = Polyline(*values[name].T)
        return Numbers(values, self.values.read)

    def prepare(self) -> None:
        """Check the settings together, fill those left open, and make derived values and tables."""

    def extra_declarations(self) -> dict[str, Declaration]:
        """Declarations that depend on the settings, such as a port for each thruster."""
        return {}

    def lacks(self) -> set[str]:
        """The signals of its class that it does not have, with its settings."""
        return set()

    def equations(self, v: Variables) -> None:
        raise NotImplementedError


@cache
def _declarations_of(kind: type) -> dict[str, Declaration]:
    return {
        name: attribute
        for base in reversed(kind.__mro__)
        for name, attribute in vars(base).items()
        if isinstance(attribute, Declaration)
    }
