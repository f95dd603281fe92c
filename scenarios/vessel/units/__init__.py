"""The kinds of equipment on a ship's buses. Each is one file here, which registers its section."""

import importlib
import pkgutil

for _module in pkgutil.iter_modules(__path__, f"{__name__}."):
    importlib.import_module(_module.name)
