"""Every kernel that the tests start runs this first, so that a warning fails the cell that gives it."""

import os
import warnings

warnings.simplefilter("error")
if "OLDEST" in os.environ:  # see the Makefile
    warnings.simplefilter("ignore", DeprecationWarning)
