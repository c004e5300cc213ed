"""A counter's readings as whole numbers, whether it writes them in decimal, in hexadecimal, or as true and false."""

import re
from dataclasses import dataclass

_TRUTH = {"true": 1, "on": 1, "high": 1, "false": 0, "off": 0, "low": 0}
_HEX = re.compile(r"(0x|16#)?([0-9a-f]{1,12})", re.ASCII)
_NEAR = 16  # a first letter shows hexadecimal only if the reading before it lies this close below
_LARGEST = 1e15


@dataclass
class CountText:
    is_hex: bool = False  # as the readings have shown
    last: str = ""

    def turns_hex(self, text: str) -> int | None:
        """If this is the first reading to show that bare digits are hexadecimal: what the reading before it meant."""
        now, before = _HEX.fullmatch(text.lower()), _HEX.fullmatch(self.last.lower())
        if self.is_hex or not now or not before or now[1] or text.isdigit():
            return None
        self.is_hex = 0 <= int(now[2], 16) - int(before[2], 16) <= _NEAR
        return int(before[2], 16) if self.is_hex else None

    def value(self, text: str, *, as_hex: bool = False) -> int | None:
        """None if it is no count."""
        self.last, word = text, text.lower()
        if word in _TRUTH:
            return _TRUTH[word]
        if (digits := _HEX.fullmatch(word)) and (digits[1] or as_hex or self.is_hex):
            return int(digits[2], 16)
        try:
            return int(number) if abs(number := float(word)) < _LARGEST else None
        except ValueError:
            return None
