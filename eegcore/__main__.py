import sys

from eegcore.cli import main

sys.exit(main())
