"""What was read of each table, and so what of a user's files plays no part."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

_MOST_SHOWN = 12


@dataclass(eq=False)
class TableRecord:
    """One table, as one key of a scenario reads it. It holds none of the table's figures."""

    file: str
    """As the user wrote it, with no folder of their machine."""
    digest: str
    sheet: str = ""
    header_line: int = 0
    columns: dict[int, str] = field(default_factory=dict)
    """What each is called, by its position."""
    read: set[int] = field(default_factory=set)
    sheets: tuple[str, ...] = ()
    """All the file's visible sheets; or its routes, or the files of its archive."""
    hidden_sheets: tuple[str, ...] = ()
    lines: list[int] = field(default_factory=list)
    """Those that lie outside the table, such as titles and totals. Comments are not among them."""
    parts: tuple[str, ...] = ()
    """Of an XML file, the kinds of element and attribute that are in no column."""
    notices: list[str] = field(default_factory=list)
    """What was assumed or left out in reading it."""

    def notice(self, text: str) -> None:
        if text not in self.notices:
            self.notices.append(text)


@dataclass(frozen=True)
class UnusedData:
    """What no key reads of one file. Hidden sheets are only counted: even a name may be private."""

    file: str
    columns: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    hidden_sheets: int = 0
    lines: tuple[str, ...] = ()
    parts: tuple[str, ...] = ()

    def shared_with(self, other: "UnusedData") -> "UnusedData":
        """What is unused in both."""

        def both(mine: tuple[str, ...], others: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(name for name in mine if name in others)

        return UnusedData(
            self.file,
            both(self.columns, other.columns),
            both(self.sheets, other.sheets),
            min(self.hidden_sheets, other.hidden_sheets),
            both(self.lines, other.lines),
            both(self.parts, other.parts),
        )

    def __bool__(self) -> bool:
        return any((self.columns, self.sheets, self.hidden_sheets, self.lines, self.parts))

    def __str__(self) -> str:
        hidden = f"{self.hidden_sheets} hidden sheet{'s' * (self.hidden_sheets > 1)}"
        said = (
            _listed("column", self.columns),
            _listed("sheet", [repr(sheet) for sheet in self.sheets]),
            hidden if self.hidden_sheets else "",
            self.lines and f"{_listed('line', self.lines)}, outside the table",
            _listed("XML part", self.parts),
        )
        return f"{self.file}: {'; '.join(text for text in said if text)}"


def _listed(kind: str, names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_SHOWN} more" if len(names) > _MOST_SHOWN else ""
    listed = f"{kind}{'s' * (len(names) > 1)} {', '.join(names[:_MOST_SHOWN])}{more}"
    return listed if names else ""


def unused_data(records: Iterable[TableRecord]) -> list[UnusedData]:
    """By file, summed over all the keys that read it. A file that is wholly used is left out."""
    by_file: dict[str, list[TableRecord]] = defaultdict(list)
    for record in records:
        by_file[record.digest].append(record)
    return list(filter(None, map(_unused_of, by_file.values())))


def _unused_of(records: list[TableRecord]) -> UnusedData:
    sheets = {record.sheet for record in records}
    read = {(r.sheet, r.header_line, position) for r in records for position in r.read}
    columns, lines = dict[str, None](), dict[str, None]()
    for record in records:
        where = f" of '{record.sheet}'" if len(sheets) > 1 else ""
        for position, name in sorted(record.columns.items()):
            if (record.sheet, record.header_line, position) not in read:
                columns[name + where] = None
        outside = (set(other.lines) for other in records if other.sheet == record.sheet)
        lines |= {f"{line}{where}": None for line in sorted(set.intersection(*outside))}
    first = records[0]
    return UnusedData(
        first.file,
        tuple(columns),
        tuple(sheet for sheet in first.sheets if sheet not in sheets),
        len(set(first.hidden_sheets) - sheets),
        tuple(lines),
        tuple(dict.fromkeys(part for record in records for part in record.parts)),
    )


def notices_of(records: Iterable[TableRecord]) -> list[str]:
    return list(dict.fromkeys(f"{r.file}: {text}" for r in records for text in r.notices))
