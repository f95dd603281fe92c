"""The component contract, and the models by domain.

Every module below this package is imported here, so one new file is all that a model needs to
appear in scenarios and in `keelsim list`.
"""

import importlib
import pkgutil

for _module in pkgutil.walk_packages(__path__, f"{__name__}."):
    importlib.import_module(_module.name)
