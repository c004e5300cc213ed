"""This checkout and the last release side by side, so that one run compares them on one machine."""

import io
import shutil
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

RELEASE = "a83c7cc"
ROOT = Path(__file__).resolve().parent.parent


@contextmanager
def versions() -> Iterator[dict[str, Path]]:
    """A throw-away copy of each, by name. Both get today's bearing line, so that they draw the same plans."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        release, now = Path(folder, "release"), Path(folder, "now")
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(release, filter="data")
        shutil.copytree(ROOT, now, ignore=shutil.ignore_patterns(".*", "docs"))
        shutil.copy(now / "data" / "bearing-rings.json", release / "data")
        yield {"release": release, "now": now}
