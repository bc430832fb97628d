import zlib

SOURCE = r"""
import argparse, pathlib, string

class Settings:
    folder = "class"

    def __init__(self):
        self.file = "instance"

TEXT = "\ud800"
PATH = pathlib.Path("work")
NESTED = {"names": ["a", b"b"], "count": 1}
SETTINGS = Settings()
LIBRARY_OBJECT = argparse.Namespace(name="library")
CYCLE = []
CYCLE.append(CYCLE)
import helpers
"""


def test_lists_checksums_of_the_authors_strings_and_no_others(start_runner):
    runner = start_runner(SOURCE, {"helpers.py": "NAME = 'helper'"}).load()
    expected = {
        "evaluation.Settings.folder": b"class",
        "evaluation.TEXT": rb"\ud800",
        "evaluation.PATH": b"work",
        "evaluation.NESTED['names'][0]": b"a",
        "evaluation.NESTED['names'][1]": b"b",
        "evaluation.SETTINGS.file": b"instance",
        "helpers.NAME": b"helper",
    }
    assert runner.result("shimmy/global-strings") == {name: zlib.crc32(text) for name, text in expected.items()}
