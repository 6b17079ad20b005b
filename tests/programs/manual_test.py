"""The programs in the manual end as their comments say."""

import re
import unittest

from cases import check
from lumen import ROOT, LumenTest


class Manual(LumenTest):
    def check_page(self, name):
        programs = re.findall(r"(?ms)^```prolog\n(.*?)^```", (ROOT / "docs" / name).read_text())
        self.assertTrue(programs)
        for program in programs:
            with self.subTest(program):
                if finals := re.findall(r"% Final: (.*)", program):
                    check(self, {"program": program, "finals": finals})
                else:
                    [result] = re.findall(r"% Result: (.*)", program)
                    check(self, {"program": program, "result": result})

    def test_language(self):
        self.check_page("language.md")

    def test_quantifiers(self):
        self.check_page("quantifiers.md")


if __name__ == "__main__":
    unittest.main()
