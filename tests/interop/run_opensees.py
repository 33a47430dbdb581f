"""`make interop`: run the OpenSeesPy example, whose tests skip where OpenSeesPy is missing.

The argument is a Python of our own version that has OpenSeesPy. Its packages are lent to ours.
"""

import os
import subprocess
import sys
from pathlib import Path

TESTS = Path(__file__).parents[1] / "studies/solver/test_opensees_example.py"
WHERE = "import openseespy.opensees, openseespy; print(openseespy.__path__[0])"


def main(peer):
    package = subprocess.run([peer, "-c", WHERE], stdout=subprocess.PIPE, text=True, check=True)
    paths = [os.environ.get("PYTHONPATH"), str(Path(package.stdout.strip()).parent)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}
    return subprocess.run([sys.executable, "-m", "pytest", TESTS], env=environment).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
