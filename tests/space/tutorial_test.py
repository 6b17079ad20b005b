"""Runs the commands of docs/tutorial.md, and compares their output with the page."""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("LUMEN", ROOT / "build" / "lumen")).resolve()


def commands():
    """Each command, with its continued lines, and what the page shows under it."""
    page = (ROOT / "docs" / "tutorial.md").read_text()
    for block in re.findall(r"^```console\n(.*?)^```", page, re.S | re.M):
        for entry in re.split(r"^\$ ", block, flags=re.M)[1:]:
            yield re.split(r"(?<!\\)\n", entry, maxsplit=1)


class Tutorial(unittest.TestCase):
    def test_commands_print_what_the_page_shows(self):
        entries = list(commands())
        self.assertGreater(len(entries), 5)
        with tempfile.TemporaryDirectory() as scratch:
            folder = shutil.copytree(ROOT / "examples", Path(scratch) / "examples")
            environment = os.environ | {
                "PATH": f"{PROGRAM.parent}{os.pathsep}{os.environ['PATH']}",
                "LUMEN_CACHE": str(Path(scratch) / "cache")}
            for command, expected in entries:
                with self.subTest(command):
                    done = subprocess.run(command, shell=True, cwd=folder, env=environment,
                                          capture_output=True, text=True, check=False)
                    self.assertEqual((done.stdout, done.stderr), (expected, ""))


if __name__ == "__main__":
    unittest.main()
