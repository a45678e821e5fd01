import os
import signal

from hypothesis import HealthCheck, settings

os.environ["SDL_VIDEODRIVER"] = "dummy"

# A shell starts a background job with Ctrl-C ignored. The commands that the tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
