import os
import sys

# `python -m` puts the project's folder first, where a file such as random.py would hide a module.
if not sys.flags.safe_path and sys.path[0] == os.getcwd():  # noqa: PTH109
    del sys.path[0]

from airlife.cli import main

raise SystemExit(main())
