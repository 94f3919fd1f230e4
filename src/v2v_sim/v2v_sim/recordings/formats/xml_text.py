"""Streams XML through handlers, in bounded memory and with the line of any fault."""

from collections.abc import Callable
from pathlib import Path
from typing import TextIO
from xml.parsers import expat

from safe_ccc_common.errors import InputError

_CHUNK_CHARACTERS = 1 << 20


class XmlReader:
    """A format's parser sets its handlers on `expat`."""

    def __init__(self, path: Path) -> None:
        self.expat = expat.ParserCreate()
        self._path = path

    def parse(self, text: TextIO, check_size: Callable[[], None]) -> None:
        """Calls `check_size` as the text is read."""
        try:
            self.expat.Parse(text.read(_CHUNK_CHARACTERS).lstrip())
            while chunk := text.read(_CHUNK_CHARACTERS):
                self.expat.Parse(chunk)
                check_size()
            self.expat.Parse("", True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            raise self.error(f"the XML is truncated or damaged ({cause})") from None

    def error(self, cause: str) -> InputError:
        """For the line that is being read."""
        return InputError(f"{self._path}, line {self.expat.CurrentLineNumber}: {cause}")
