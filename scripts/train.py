"""The same as `isalgraph-ml train`."""

import sys

from isalgraph_ml.cli import main

if __name__ == "__main__":
    sys.exit(main(["train", *sys.argv[1:]]))
