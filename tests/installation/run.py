"""`make install-check`: a wheel, an sdist and a git URL, each in a clean environment.

It installs the last commit, away from the checkout, and runs every example from `pyfrag init`.
"""

import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
HASHES = "from pyfrag.analysis.cluster import _code; print(_code())"
# It takes the place of an example's own model, whose solver is not installed.
STAND_IN = """
def model(record, variables):
    return {"drift": 0.002 * record.pga, "floor-acceleration": record.pga}
"""


def call(*words, cwd, status=0):
    done = subprocess.run(list(map(str, words)), cwd=cwd, capture_output=True, text=True)
    if done.returncode != status:
        sys.exit(f"{words} ended with {done.returncode}\n{done.stdout}\n{done.stderr}")
    return done.stdout + done.stderr


def check(way, requirement, folder):
    venv.create(folder / "venv", with_pip=True)
    scripts = folder / "venv" / ("Scripts" if sys.platform == "win32" else "bin")
    python, pyfrag = scripts / "python", scripts / "pyfrag"
    call(python, "-m", "pip", "install", requirement, cwd=folder)
    package = Path(
        call(python, "-c", "import pyfrag; print(pyfrag.__path__[0])", cwd=folder).strip()
    )
    assert package.is_relative_to(folder)
    assert (package / "py.typed").is_file()
    assert (package / "_core.pyi").is_file()
    hashes = call(python, "-c", HASHES, cwd=folder)
    examples = call(pyfrag, "init", "--list", cwd=folder).split()
    assert examples == sorted(spec.stem for spec in (ROOT / "specs").glob("*.yaml"))
    for example in examples:
        call(pyfrag, "init", example, example, cwd=folder)
        options = ["--out", "out"]
        if (ROOT / "specs" / f"{example}.py").exists():
            own = "--model", f"{example}.py:model"
            call(pyfrag, "check", f"{example}.yaml", *own, cwd=folder / example)
            (folder / example / "stand_in.py").write_text(STAND_IN)
            options += ["--model", "stand_in.py:model"]
        call(pyfrag, "run", f"{example}.yaml", *options, cwd=folder / example)
        assert (folder / example / "out/report.html").stat().st_size > 10_000
    for extra, option in [
        ("cluster", ["--scheduler", "tcp://127.0.0.1:8786"]),
        ("p695", ["--set", "ground_motion={records: [{suite: p695-far-field}]}"]),
    ]:
        said = call(pyfrag, "run", "ida/ida.yaml", *option, cwd=folder, status=2)
        assert f'pip install ".[{extra}]"' in said, said
    print(f"{way}: {len(examples)} examples ran, and the missing extras were named", flush=True)
    return hashes


def main():
    with tempfile.TemporaryDirectory() as name:
        work = Path(name).resolve()
        call("git", "clone", ROOT, "clone", cwd=work)
        maturin = (sys.executable, "-m", "maturin")
        call(*maturin, "build", "--release", "--out", work / "dist", cwd=work / "clone")
        call(*maturin, "sdist", "--out", work / "dist", cwd=work / "clone")
        hashes = set()
        for way, requirement in [
            ("wheel", next((work / "dist").glob("*.whl"))),
            ("sdist", next((work / "dist").glob("*.tar.gz"))),
            ("git", f"git+{ROOT.as_uri()}"),
        ]:
            hashes.add(check(way, requirement, work / way))
        assert len(hashes) == 1, f"a cluster would not mix these installations: {hashes}"


if __name__ == "__main__":
    main()
