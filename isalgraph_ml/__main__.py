import sys

from isalgraph_ml.cli import main

sys.exit(main())
