"""The largest input that is accepted, on every way in."""

MAX_MACHINES = 100
MAX_STATES = 5_000
MAX_COVERS = 2_000
MAX_PARALLEL = 100
MAX_PRODUCTS = 500
MAX_CHANGEOVERS = MAX_PRODUCTS**2
MAX_QUEUE = 500
MAX_SHIFTS = 50
MAX_BREAKS = 20
MAX_STOPS = 500  # and extra times; of those that are over, the oldest are forgotten
MAX_CLOSED_DAYS = 10_000
MAX_REASONS = 30
MAX_KEYS = 100
MAX_ORDER_DAYS = 3 * 365 + 1
MAX_EVENTS = 50_000
MAX_FILE_BYTES = 20 * 2**20
MAX_UNPACKED_BYTES = 200 * 2**20
MAX_NESTING = 20
MAX_VALUES = 3_300_000  # in JSON, weighted: a number counts once, a text twice, a list or an object four times
MAX_KEY_NAMES = 100_000  # in one JSON object, and different ones in the whole text
