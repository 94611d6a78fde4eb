"""An editable install finds this, which puts the real package in its own place. No wheel has it.

Putting the whole checkout on the path would make `tests` and `datasets` importable too. An import hook would
lose to any folder called coursekit in the working folder, such as the checkout itself.
"""

import importlib.util
import sys
from pathlib import Path

spec = importlib.util.spec_from_file_location(__name__, Path(__file__).parents[2] / "__init__.py")
sys.modules[__name__] = package = importlib.util.module_from_spec(spec)
spec.loader.exec_module(package)
