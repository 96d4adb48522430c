"""Every example in the README and the manual runs, and prints what it shows."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page):
    return re.findall(
        r"^```(pycon|python|console)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S
    )


def run_examples(page, command):
    names = {}
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for language, text in blocks(page):
        if language == "console":
            for line in text.splitlines():
                command(*shlex.split(line.removeprefix("$ gsw-coastal ")))
        else:
            test = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
            report = []
            result = runner.run(test, out=report.append, clear_globs=False)
            assert result.attempted
            assert not result.failed, "".join(report)
            names = test.globs


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_examples(page, command):
    shutil.copy(ROOT / "tests" / "cast.cnv", "cast.cnv")
    run_examples(page, command)
