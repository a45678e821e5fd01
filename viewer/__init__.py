"""The pygame window. `launch.view` is the way in."""

import os
import warnings

# Both must be set before pygame is imported, which would greet on standard output and warn of its own imports.
os.environ["PYGAME_HIDE_SUPPORT_PROMPT"] = "1"
warnings.filterwarnings("ignore", "pkg_resources is deprecated", module="pygame")
