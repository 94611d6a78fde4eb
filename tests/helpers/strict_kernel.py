"""Every kernel that the tests start runs this first, so that a warning fails the cell that gives it."""

import warnings

warnings.simplefilter("error")
