"""How much a file may ask of us. Each limit is checked before the memory is spent."""

from isalgraph_ml.errors import InputError

MAX_NODES = 2_000_000  # in one graph
MAX_EDGES = 20_000_000  # in one graph
MAX_ATOMS = 10_000  # in one molecule: RDKit takes more than linear time to find rings
MAX_LINE = 50_000_000  # characters in one line, and so in one string
MAX_DOCUMENT = 250_000_000  # characters in an XML, GML or JSON file, which is read whole
MAX_NESTING = 100  # levels of XML, GML or JSON

# A gzipped file may unpack to the larger of these. Honest graph files shrink 3 to 30 times.
MAX_UNPACKED = 64_000_000  # bytes
MAX_PACKING_RATIO = 100


def check_size(nodes: int, edges: int = 0) -> None:
    if nodes > MAX_NODES:
        raise InputError(f"a graph of {nodes:,} nodes is past the limit of {MAX_NODES:,}")
    if edges > MAX_EDGES:
        raise InputError(f"a graph of {edges:,} edges is past the limit of {MAX_EDGES:,}")


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise InputError(f"nesting is past the limit of {MAX_NESTING} levels")
