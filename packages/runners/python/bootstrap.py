"""Starts the runner, the program that loads a Python evaluation function and answers shimmy's calls.

shimmy passes this script to `python -c`. The runner's modules arrive in an environment variable, so the runner needs no
files of its own.
"""

import sys

# `-c` puts the working directory first on sys.path. A file there such as ast.py would shadow the standard library
# module of the same name.
if sys.path[:1] == [""]:
    del sys.path[0]

import binascii
import json
import os
import types
import zlib

# `pythonRunner` in src/launch.ts builds this value: JSON that is compressed, and then encoded in base64.
config = json.loads(zlib.decompress(binascii.a2b_base64(os.environ.pop("SHIMMY_RUNNER"))))
for name, source in config["modules"]:
    module = sys.modules[name] = types.ModuleType(name)
    exec(compile(source, f"<{name}>", "exec"), module.__dict__)
# Only `shimmy dev` sets this variable, to the source of file_tracker.py.
if "SHIMMY_FILE_TRACKER" in os.environ:
    exec(os.environ.pop("SHIMMY_FILE_TRACKER"), {"__name__": "shimmy_runner.file_tracker"})
sys.modules["shimmy_runner.main"].main(config)
