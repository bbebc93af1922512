"""`python3 -I -S FOLDER FILE` runs this folder as a package, whatever its name and place."""

import gc
import importlib
import sys

folder = sys.path.pop(0)  # No file in the folder may stand in for the standard library.
gc.set_threshold(500_000)  # Replay makes many small objects, and next to no cycles.
sys.dont_write_bytecode = True
sys.modules["kernel"] = package = type(sys)("kernel")
package.__path__ = [folder]
sys.exit(importlib.import_module("kernel.verify").main(sys.argv[1:]))
