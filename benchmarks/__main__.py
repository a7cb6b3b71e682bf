"""`python -m benchmarks` runs them all, each in a process of its own, and prints a table for each."""

import pkgutil
import subprocess
import sys

import benchmarks

for module in pkgutil.iter_modules(benchmarks.__path__):
    if module.name not in ("timing", "__main__"):
        print(f"\n### {module.name}\n\n| Measure | Figure | Target | Detail |\n|---|---|---|---|", flush=True)
        subprocess.run([sys.executable, "-m", f"benchmarks.{module.name}"], check=True)
