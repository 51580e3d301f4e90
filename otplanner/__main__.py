import sys

from otplanner.cli import main

sys.exit(main())
