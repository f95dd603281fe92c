"""What a result holds of a table: the columns that were read, and what it takes to read them.

It is JSON, and a part of the result's format, so every later release must open it.
"""

from typing import Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from ....components.contract import InputError
from .headings import Heading

START = b'{"keelsim_table":'
ONLY_USED = "a result holds only what its run used, so name your own file with --set"


class Extract(BaseModel):
    model_config = ConfigDict(defer_build=True)

    keelsim_table: Literal[1] = 1
    sheet: str | None
    """As the scenario names it."""
    separator: str
    decimal_marks: list[Literal[".", ","]]
    """Those that the whole table showed."""
    notes: list[str]
    headings: list[Heading]
    columns: list[list[str]]

    @classmethod
    def opened(cls, source: str, content: bytes, sheet: str | None) -> "Extract":
        try:
            extract = cls.model_validate_json(content)
        except ValidationError:
            extract = None
        if not (extract and extract._is_whole()):
            raise InputError(f"the stored table {source} is damaged", "name your own file")
        if (sheet or "").strip().casefold() != (extract.sheet or "").strip().casefold():
            raise InputError(f"this sheet of {source} is not in the result", ONLY_USED)
        return extract

    def _is_whole(self) -> bool:
        lengths = {len(column) for column in self.columns}
        return len(self.headings) == len(self.columns) and len(lengths) == 1 and 0 not in lengths
