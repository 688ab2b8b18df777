"""The sizes past which binmate refuses at once."""

MAX_COMPONENTS = 12
MAX_BINS = 50
MAX_GRADES = 1_000
MAX_BATCH = 1_000_000  # parts of one component
MAX_DESIGNS = 10_000
MAX_FILE_BYTES = 200_000_000
MAX_MIXTURE_DEPTH = 3
MAX_MACHINES = 1_000  # of one component; also stations
MAX_REPLICATIONS = 1_000_000
MAX_PARTS = 1_000_000_000  # of one component in one replication
MAX_FEATURES = 12  # of one part
MAX_FITS = 24
MAX_PER_ASSEMBLY = 16  # parts of one component
MAX_MARKS = 10_000  # of one component
MAX_POOL = 100_000
