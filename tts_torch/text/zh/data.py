"""The folder of tables, and the character classes that several modules share."""

import re
from pathlib import Path

FOLDER = Path(__file__).parent

HAN = "\u3007\u3400-\u4dbf\u4e00-\u9fff\U00020000-\U000323af"  # for a character class
HAN_RUN = re.compile(f"[{HAN}]+")
