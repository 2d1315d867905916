"""The same as `isalgraph-ml sample`."""

import sys

from isalgraph_ml.cli import main

if __name__ == "__main__":
    sys.exit(main(["sample", *sys.argv[1:]]))
