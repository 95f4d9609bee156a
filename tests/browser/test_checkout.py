"""`pip install -r requirements.txt`, then `streamlit run app.py`: the project itself is never installed."""

import shutil
import sysconfig
import venv
from importlib.metadata import distribution
from pathlib import Path

from packaging.requirements import Requirement
from playwright.sync_api import expect

from tests.support.driver import Server

ROOT = Path(__file__).parents[2]


def link_requirements(folder):
    """Stands in for pip, which would need the network: only what requirements.txt brings is importable."""
    lines = (line.partition("#")[0].strip() for line in (ROOT / "requirements.txt").read_text().splitlines())
    waiting, seen, entries = [Requirement(line) for line in lines if line], set(), set()
    while waiting:
        wanted = waiting.pop()
        if str(wanted) not in seen:
            seen.add(str(wanted))
            package = distribution(wanted.name)
            entries |= {file.parts[0] for file in package.files} - {"..", "__pycache__"}
            for needed in map(Requirement, package.requires or ()):
                if not needed.marker or any(needed.marker.evaluate({"extra": e}) for e in ("", *wanted.extras)):
                    waiting.append(needed)
    for entry in entries:
        (folder / entry).symlink_to(Path(sysconfig.get_path("purelib")) / entry)


class CheckoutServer(Server):
    def command(self):
        flags = f"--server.port={self.port}", "--server.headless=true"
        return [self.folder / "venv/bin/python", "-P", "-m", "streamlit", "run", "app.py", *flags]


def test_a_checkout_runs_on_its_requirements_alone(arrive, tmp_path):
    for name in ("fpp_core", "fpp_app", "pages", "assets", ".streamlit"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "app.py", tmp_path)
    venv.create(tmp_path / "venv", symlinks=True)
    link_requirements(next(tmp_path.glob("venv/lib/*/site-packages")))
    with CheckoutServer(tmp_path, FPP_TILE_URL="") as server:
        planner = arrive(f"{server.url}/parking")  # a first request, for a route that no file is named after
        planner.visit("1 Area")
        planner.press("Find the best 10 stations")
        planner.finish()
        expect(planner.pins).to_have_count(10)
        assert "Traceback" not in server.log.read_text()
