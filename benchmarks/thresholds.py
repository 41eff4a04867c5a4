"""Double each threshold of the fitter that has no source, and check that a test then fails.

Run from the project's root: python -m benchmarks.thresholds [NAME ...]
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

# The other constants cite a source, come from a benchmark, or only size a grid or bound the time.
NAMES = """NOISE_FLOOR WIDE LARGE CLEAR LONG GLITCH_SIZE GLITCH_SHARE COMPRESSED SPAN KICK SWEPT
LAWFUL CLEAN LOOSE NEARLY_ALL POOR_FIT STRAINED SETTLED REPEATS LASTING STRONG LEAST_HALF EXPLAINS
NEEDED ABOVE_NOISE ABOVE_CYCLE ABOVE_BAND LEAST_HOLD MODEST SHARED FORMULA TRACKED RESPONDS SOONER
AS_WELL CROWDED CLEARLY_BETTER""".split()  # noqa: SIM905
TESTS = ["tests/tuning/fitting/test_thresholds.py", "tests/tuning/fitting"]


def fails(name: str, factor: int = 2) -> bool:
    with TemporaryDirectory() as folder:
        for part in ("tuning", "components", "tests"):
            shutil.copytree(part, Path(folder, part))
        shutil.copy("pyproject.toml", folder)
        defined = re.compile(rf"^(?:\w+, )*{name}(?:, \w+)* = .*\n", re.MULTILINE)
        (file,) = (
            each
            for each in Path(folder, "tuning/fitting").rglob("*.py")
            if defined.search(each.read_text("utf-8"))
        )
        doubled = defined.sub(
            lambda found: f"{found[0]}{name} *= {factor}\n", file.read_text("utf-8")
        )
        file.write_text(doubled, "utf-8")
        command = [sys.executable, "-m", "pytest", "-xq"]
        runs = (subprocess.run([*command, each], cwd=folder, capture_output=True) for each in TESTS)
        return any(run.returncode == 1 for run in runs)


if __name__ == "__main__":
    assert not fails(NAMES[0], 1), "The tests fail as they are."
    for each in sys.argv[1:] or NAMES:
        print(f"{each:16} {'held' if fails(each) else 'NOT HELD'}", flush=True)
