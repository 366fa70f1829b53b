"""Users' text on its way to a terminal or a figure, escaped as in src/base/printable.cpp."""

import re

_UNPRINTABLE = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def _escape(match: re.Match[str]) -> str:
    code = ord(match[0])
    stray_byte = 0xDC80 <= code <= 0xDCFF  # How Python holds what is not UTF-8.
    return f"\\x{code & 0xFF:02x}" if code < 0x80 or stray_byte else f"\\u{code:04x}"


def printable(text: str) -> str:
    """Keeps line breaks and tabs."""
    return _UNPRINTABLE.sub(_escape, text)


def printable_line(text: str) -> str:
    return re.sub(r"[\t\n]", _escape, printable(text))
