"""Changes to text, XML and zip archives that leave enough intact to get past the first parser."""

import copy
import io
import re
import zipfile
import zlib

from lxml import etree

NUMBERS = (
    "0", "-0", "1", "-1", "2", "3", "0.5", "-0.5", "1e-3", "100", "360", "1e3", "1e6", "1e9",
    "1e12", "1e15", "1e30", "1e155", "1e300", "1.7e308", "-1.7e308", "1e999", "1e-9", "1e-30",
    "1e-160", "1e-300", "5e-324", "2147483648", "9223372036854775808", "9" * 400, "9" * 5000, "nan",
    ".nan", "inf", "-.inf", "1,5", "1.250", "1,250.5", "1 000", "1_000", "0x10", "٣", "²", "１２",
)  # fmt: skip
CHARACTERS = (
    *"\0\x01\x0b\x1a\x1c\x7f\x85\xa0\xadßİı\u0301\u200b\u2028\ufeff\ufffe½…🚢",
    *" \t\r\n\"'\\/.,;:|#%*-+=?!&@<>[](){}",
)
_TOKEN = re.compile(r"[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?|[^\W\d]+|.", re.DOTALL)
_NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
_ENCODINGS = ("utf-16", "utf-16-be", "utf-32", "utf-8-sig", "cp1252")
_PARSER = etree.XMLParser(resolve_entities=False, no_network=True)


def parts(case):
    """The kind of file, and its content."""
    kind, _, content = case.partition(b"\n")
    return kind.decode("latin-1"), content


def joined(kind, content):
    content = content.encode(errors="replace") if isinstance(content, str) else content
    return f"{kind}\n".encode("latin-1") + content


def other_number(text, random):
    """With one of its numbers replaced, or scaled."""
    if not (found := list(_NUMBER.finditer(text))):
        return random.choice(NUMBERS)
    match = random.choice(found)
    factor = random.choice((-1, 0.001, 0.1, 0.5, 0.999, 2, 10, 1000))
    new = random.choice((random.choice(NUMBERS), f"{float(match[0]) * factor:g}"))
    return text[: match.start()] + new + text[match.end() :]


def mutate_text(text, random, words):
    """One change to a number, a word, a character or a line."""
    choice = random.random()
    if choice < 0.25:
        return other_number(text, random)
    pieces = (text.splitlines(keepends=True) if choice < 0.4 else _TOKEN.findall(text)) or [""]
    at, other = random.randrange(len(pieces)), random.choice(pieces)
    new = random.choice(random.choice((words, words, CHARACTERS, [other])))
    match random.choices(("replace", "insert", "remove", "cut", "repeat"), (9, 9, 4, 1, 1))[0]:
        case "replace":
            pieces[at] = other if choice < 0.4 else new
        case "insert":
            pieces.insert(at, other if choice < 0.4 else new)
        case "remove":
            del pieces[at : at + random.choice((1, 1, 2, 5))]
        case "cut":
            del pieces[at:]
        case "repeat":
            piece = "".join(pieces[at : at + random.randint(1, 3)]) or " "
            pieces.insert(at, piece * (random.choice((60, 600, 30_000)) // len(piece)))
    return "".join(pieces)


def mutate_file(content, random, words):
    """As text, which is now and then saved in another encoding."""
    text = mutate_text(content.decode(errors="replace"), random, words)
    return text.encode(random.choice(_ENCODINGS) if random.random() < 0.02 else "utf-8", "replace")


def mutate_bytes(content, random):
    """As a download or a disk damages a file: cut short, or with a few bytes changed."""
    at, count = random.randrange(len(content) + 1), random.choice((1, 1, 4, 64))
    new = random.choice((random.randbytes(count), bytes(count), b"\xff" * count))
    for heap in re.finditer(b"GCOL\1...(.{8})", content, re.DOTALL):
        if heap.start() - count < at < heap.start() + int.from_bytes(heap[1], "little"):
            return content[:at]  # HDF5 itself may loop for ever in a damaged heap of texts.
    return content[:at] + (b"" if random.random() < 0.1 else new + content[at + count :])


def mutate_xml(content, random, words, donors=()):
    """One change to an attribute, a text or an element. `donors` are elements to graft on."""
    try:
        root = etree.fromstring(content, _PARSER)
    except etree.XMLSyntaxError:
        root = None
    if root is None or random.random() < 0.1:
        return mutate_file(content, random, words)
    elements = list(root.iter("*"))
    element, other = random.choice(elements), random.choice([*elements, *donors])
    names = [*element.attrib, *element.attrib, *other.attrib] or ["name"]
    name = random.choice(names)

    def value(old):
        alike = [e.get(name) for e in (*elements, *donors) if e.get(name)] or [""]
        changed = mutate_text(old or "", random, words)
        new = random.choice((changed, other_number(old or "", random), *random.choices(alike, k=2)))
        return re.sub(
            "[\0-\x08\x0b-\x1f\ufffe]", "", random.choice((new, new, random.choice(words)))
        )

    match random.choices(
        ("set", "text", "unset", "remove", "graft", "rename"), (10, 3, 2, 2, 4, 1)
    )[0]:
        case "set":
            element.set(name, value(element.get(name)))
        case "text":
            element = random.choice([e for e in elements if (e.text or "").strip()] or [element])
            element.text = value(element.text)
        case "unset":
            element.attrib.pop(name, None)
        case "remove" if element is not root:
            element.getparent().remove(element)
        case "graft":
            home = other.getparent()
            homes = [e for e in elements if home is not None and _bare(e) == _bare(home)]
            random.choice([*homes, *homes, element]).append(copy.deepcopy(other))
        case "rename":
            element.tag = other.tag
    return etree.tostring(root)


def _bare(element):
    return element.tag.rpartition("}")[2]


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def mutate_zip(content, random, words, favoured):
    """One change to a member, mostly one with `favoured` in its name; or to the index."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = {entry.filename: archive.read(entry) for entry in archive.infolist()}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        members = {}
    if not members or random.random() < 0.3:
        heads = [match.start() for match in re.finditer(b"PK[\1\3\5]", content)] or [0]
        at = random.choice(heads) + random.randrange(4, 60)
        new = random.choice((b"\0", b"\1", b"\x08", b"\x0c", b"\x0e", b"\xff", b"\xff" * 4))
        return content[:at] + new + content[at + len(new) :]
    name = random.choice([*members, *(name for name in members if favoured in name)] * 2)
    name = random.choice((name, *[other for other in members if favoured in other][:2]))
    if random.random() < 0.1:
        members[mutate_text(name, random, words)[:200] or "a"] = members.pop(name)
    elif members[name].startswith(b"PK"):
        members[name] = mutate_zip(members[name], random, words, ".xml")
    else:
        members[name] = mutate_xml(members[name], random, words)
    return zipped(members)
