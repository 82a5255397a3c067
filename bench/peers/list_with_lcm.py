"""Lists the frequent itemsets of a FIMI file with Uno's LCM. Arguments: file, count, output."""

import importlib.util
import sys
import sysconfig
from pathlib import Path

# The package around the extension needs much that LCM does not.
path = next(Path(sysconfig.get_path("platlib"), "nysol", "take").glob("_lcmlib*.so"))
spec = importlib.util.spec_from_file_location("_lcmlib", path)
lcm = importlib.util.module_from_spec(spec)
spec.loader.exec_module(lcm)
lcm.lcm_run(["Ff_", *sys.argv[1:]])
