"""Fails unless each code block of a page is an excerpt of a program that the checks run.

python3 scripts/excerpts.py PAGE LANGUAGE PROGRAM...
"""

import re
import sys
from pathlib import Path


def squeezed(text: str) -> str:
    """The text without its indentation and line breaks."""
    return " ".join(text.split())


def main(page: str, language: str, *programs: str) -> None:
    """Looks for each block that is fenced as `language` in the programs."""
    sources = [squeezed(Path(program).read_text(encoding="utf-8")) for program in programs]
    fence = rf"^```{re.escape(language)}\n(.*?)^```"
    blocks = re.findall(fence, Path(page).read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
    if not blocks:
        sys.exit(f"{page} has no block of {language}")
    for block in blocks:
        if not any(squeezed(block) in source for source in sources):
            sys.exit(f"{page}: this block is in none of the programs:\n{block}")


if __name__ == "__main__":
    main(*sys.argv[1:])
