"""`python -m benchmarks NAME...` prints the tables that the docs hold."""

import importlib
import pkgutil
import sys

import benchmarks

names = [
    m.name
    for m in pkgutil.iter_modules(benchmarks.__path__)
    if m.name not in ("__main__", "climates", "support")
]
if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(names):
        sys.exit(f"No benchmark {', '.join(unknown)}. Choose from: {', '.join(names)}.")
    for name in sys.argv[1:] or names:
        print(f"\n## {name}\n", flush=True)
        importlib.import_module(f"benchmarks.{name}").main()
