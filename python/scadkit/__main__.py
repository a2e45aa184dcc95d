"""`python -m scadkit` runs the command, for when pip's folder of scripts is not on the PATH."""

import os
import signal
import subprocess
import sys
from importlib import metadata


def main() -> None:
    files = metadata.files("scadkit") or []
    command = next((str(file.locate()) for file in files if file.name in ("scadkit", "scadkit.exe")), None)
    if command is None:
        sys.exit("error: the scadkit command was not installed with this module")
    arguments = [command, *sys.argv[1:]]
    if sys.platform != "win32":
        os.execv(command, arguments)
    # Windows cannot replace a process. The command gets Ctrl-C too, and cleans up before it ends.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.exit(subprocess.call(arguments))


if __name__ == "__main__":
    main()
