"""Starts the runner from sources in the environment, so that it needs no files of its own.

shimmy passes this script to `python -c`.
"""

import sys

# `-c` puts the working directory first, where a function's own ast.py would hide the standard library's.
if sys.path[:1] == [""]:
    del sys.path[0]

import binascii
import json
import os
import types
import zlib

packed = os.environ.pop("SHIMMY_RUNNER")
config = json.loads(zlib.decompress(binascii.a2b_base64(packed)))
for name, source in config["modules"]:
    module = sys.modules[name] = types.ModuleType(name)
    exec(compile(source, f"<{name}>", "exec"), module.__dict__)
sys.modules["shimmy_runner.main"].main(config, packed)
