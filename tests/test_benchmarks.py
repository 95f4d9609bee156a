import subprocess
import sys
from pathlib import Path

from benchmarks import city


def test_the_benchmark_runs_on_any_map_file(town_file, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["benchmark", str(town_file), "--stations", "2", "--seeds", "1"])
    monkeypatch.setattr(city, "RUNS", dict([next(iter(city.RUNS.items()))]))
    monkeypatch.setattr(city, "compile_first", lambda: None)
    city.main()
    said = capsys.readouterr().out
    assert "town: 144 homes" in said
    assert said.splitlines()[-1].split(" | ")[2] == "0.00%"


def test_the_benchmark_of_the_app_starts_without_the_libraries_of_the_tests():
    program = "import sys; sys.modules.update(pytest=None, hypothesis=None, xlwt=None); import benchmarks.app"
    subprocess.run([sys.executable, "-c", program], cwd=Path(__file__).parents[1], check=True)
