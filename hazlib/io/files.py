"""From a path to bytes and text: folders, archives, encodings and the limit on size."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hazlib.core.errors import GuessWarning, InputError, warn

PathLike = str | os.PathLike[str]
Paths = PathLike | Iterable[PathLike]

MAX_BYTES = 500_000_000  # twenty years of JMA's full catalogue
# The files that belong to a GIS file of the same name.
COMPANIONS = {
    ".shp": ".shx .dbf .prj .cpg .sbn .sbx .qix .qpj .qmd .xml",
    ".tab": ".dat .map .id .ind",
    ".mif": ".mid",
    ".gml": ".xsd .gfs",
    ".gpkg": ".gpkg-wal",
}
# UTF-32 comes before UTF-16, since its byte-order mark may begin with the other's.
_UNICODE = ("utf-8", "utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_COMPRESSED: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
# What comes with the data in a folder or an archive: notes, plots, and PEER's other measures.
_ASIDE = re.compile(
    r"(?i)\.|~\$|readme|licen[cs]e|thumbs\.db|desktop\.ini"
    r"|.*\.(e?ps|pdf|png|jpe?g|gif|svg|[vd]t2|qml|sld|lyr)(\.gz)?$"
)
_WEB_PAGE = re.compile(rb"(?is)\W*(<\?xml.*?>\s*)?<(!doctype\s+html|html|head|body)\b")
_DAMAGED = (zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError, EOFError, OSError)


@dataclass(frozen=True)
class File:
    """The content of one file, or of one member of an archive."""

    name: str
    data: bytes

    def text(self, encoding: str | None = None) -> str:
        """The content as text with Unix line ends."""
        text = decode(self.data, self.name, encoding).rstrip("\x1a")
        if "\0" in text:
            raise InputError("is not text, nor in a format that hazlib reads here", self.name)
        return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text

    def peek(self) -> str:
        """The ASCII of the first few lines, whatever the encoding: enough to tell the format."""
        return self.data[:8000].replace(b"\0", b"").decode("ascii", "ignore").lstrip()


def listed(paths: Paths) -> list[Path]:
    """One path or several, as a list without repeats."""
    given = [paths] if isinstance(paths, str | os.PathLike) else paths
    found: dict[Path, Path] = {}
    for path in (Path(name).expanduser() for name in given):
        if found.setdefault(path.resolve(), path) is not path:
            raise InputError("is given twice, so its rows would count twice", path)
    if not found:
        raise InputError("no file was given")
    return list(found.values())


def files_in(path: Path, pattern: str = "*") -> list[Path]:
    """The files in a folder that may be data; or the path itself, if it is no folder."""
    if not path.is_dir():
        return [path]
    found = [f for f in sorted(path.glob(pattern)) if f.is_file() and not _ASIDE.match(f.name)]
    if not found:
        raise InputError("the folder holds no data file", path)
    return found


def open_files(path: Path) -> list[File]:
    """The file itself, with its `COMPANIONS`; or the files in it, if it is an archive."""
    if path.is_dir() and path.suffix.lower() == ".gdb":
        raise InputError("is an Esri geodatabase; export its layer as GeoPackage", path)
    if not path.is_file():
        raise InputError("is a folder; give a file" if path.is_dir() else "does not exist", path)
    _check_size(path.stat().st_size, path)
    endings = COMPANIONS.get(path.suffix.lower(), "").split()
    try:
        beside = [f for f in path.parent.iterdir() if f.stem == path.stem] if endings else []
        companions = [File(str(f), f.read_bytes()) for f in beside if f.suffix.lower() in endings]
        return members(File(str(path), path.read_bytes())) + companions
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror or error})", path) from None


def members(file: File) -> list[File]:
    """What an archive holds, however deeply; or the file itself, if it is none."""
    found, size = [], 0
    try:
        for member in _unpack(file):
            _check_size(size := size + len(member.data), file.name)
            if (not member.data or member.data.isspace()) and not member.name.endswith(".cpg"):
                raise InputError("is empty", member.name)
            if _WEB_PAGE.match(member.data[:1000]):
                raise InputError("is a web page, not data; download it again", member.name)
            found.append(member)
    except InputError:
        raise
    except (*_DAMAGED, RuntimeError, ValueError) as error:
        raise InputError(f"the archive is damaged or cut short ({error})", file.name) from None
    if not found:
        raise InputError("the archive is empty", file.name)
    return found


def _unpack(file: File, depth: int = 0) -> Iterator[File]:
    name, data = file.name, file.data
    if depth > 6:  # NIED's downloads are four deep
        raise InputError("is packed in too many archives; unpack it", name)
    if opener := next((f for mark, f in _COMPRESSED.items() if data.startswith(mark)), None):
        # These do not state a size that can be trusted, so count before keeping any.
        _check_size(opener(io.BytesIO(data)).seek(MAX_BYTES + 1), name)
        yield from _unpack(File(name, opener(io.BytesIO(data)).read()), depth + 1)
    elif data[257:262] == b"ustar":
        with tarfile.open(fileobj=io.BytesIO(data)) as tar:
            _check_size(sum(entry.size for entry in tar), name)
            for entry in tar:
                wanted = entry.isfile() and not _ASIDE.match(Path(entry.name).name)
                if wanted and (stream := tar.extractfile(entry)):
                    yield from _unpack(File(str(Path(name, entry.name)), stream.read()), depth + 1)
    elif data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_size(sum(item.file_size for item in archive.infolist()), name)
            if {"[Content_Types].xml", "mimetype"} & {*archive.namelist()}:  # a workbook
                yield file
                return
            for item in archive.infolist():
                if not item.is_dir() and not _ASIDE.match(Path(item.filename).name):
                    member = File(f"{name}/{item.filename}", archive.read(item))
                    yield from _unpack(member, depth + 1)
    else:
        yield file


def _check_size(size: int, name: PathLike) -> None:
    if size > MAX_BYTES:
        raise InputError(f"holds over {MAX_BYTES / 1e6:,g} MB, the limit; split it up", name)


def decode(data: bytes, name: str, encoding: str | None = None, declared: str = "") -> str:
    """Bytes as text: by their byte-order mark, else `encoding`, else as UTF-8 or cp932.

    A code page that is `declared`, as in a shapefile's ``.cpg``, holds unless the text belies it.
    """
    marked = [codec for codec in _UNICODE if data.startswith("\ufeff".encode(codec))]
    start = data[:200]
    high_bytes = {"utf-16-le": start[1::2], "utf-16-be": start[::2]}
    marked += [codec for codec, high in high_bytes.items() if high.count(0) > len(start) / 4]
    if codec := marked[0] if marked else encoding:
        try:
            return data.decode(codec).lstrip("\ufeff")
        except LookupError:
            raise InputError(f"there is no encoding called {encoding!r}", name) from None
        except UnicodeError as error:
            raise InputError(f"is not {codec} text ({error})", name) from None
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    japanese, as_declared = _japanese(data), attempt(data, declared)
    western = re.search("8859|125[02]|latin", declared)  # what a program writes by default
    if as_declared and not (western and japanese):
        return as_declared
    if japanese is None:
        cause = 'the text is neither UTF-8 nor clearly cp932; name it, as in encoding="cp1252"'
        raise InputError(f'{cause}, "gb18030", "big5", "cp932" …', name, f"line {line}")
    if declared:
        note = f'{name}: declares {declared}, but is read as cp932; pass encoding="…" to settle it'
        warn(note, GuessWarning)
    return japanese


def attempt(data: bytes, codec: str) -> str | None:
    """The text in this code page, or None if it is not valid there."""
    try:
        return data.decode(codec)
    except (UnicodeError, LookupError):
        return None


def _japanese(data: bytes) -> str | None:
    """The text as cp932, unless that is what another code page looks like when read so."""
    if (text := attempt(data, "cp932")) is None or attempt(data, "euc-jp"):
        return None
    # Accented Latin letters become lone kanji and kana inside Latin words.
    surely = re.search(r"[\u3000-\u30ff\uff01-\uff5e°′]|[\u4e00-\u9fff]{2}|[年月日]", text)
    if not surely and re.search(r"[A-Za-z][^\0-\x7f]|[^\0-\x7f][A-Za-z]", text):
        return None
    # Chinese, Korean and Cyrillic become half-width kana and rare kanji, which start above 0x9F.
    foreign = re.sub(r"[\0-\x7f]+", "", text)[:10_000]
    rare = "".join(letter for letter in foreign if letter.encode("cp932") >= b"\xa0")
    real_kana = re.fullmatch("[\uff61-\uff9f]{3,}", rare) and not attempt(data, "gbk")
    return text if len(rare) <= 0.6 * len(foreign) or real_kana else None
