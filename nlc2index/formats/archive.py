"""Reads a zip archive in the same way as a folder."""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from typing import IO

from nlc2index.core.batch import Record
from nlc2index.core.errors import InputError
from nlc2index.formats import registry
from nlc2index.formats.io.sizes import DataSetFiles
from nlc2index.formats.io.sources import Source, grouped, with_format_of
from nlc2index.formats.io.streams import Stream, seekable
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.records import Item, Run
from nlc2index.formats.report import Report, abandoned

Reader = Callable[[Stream, str, ReadOptions, Report], Iterator[Item]]

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, OverflowError, ValueError)
_ENCRYPTED = 1


def read(
    content: IO[bytes] | Stream, name: str, options: ReadOptions, report: Report, read_member: Reader
) -> Iterator[Item]:
    """Yield the items of each member in order of name. An error names its member as `archive/member`."""
    with ExitStack() as stack:
        if isinstance(content, Stream):
            content = stack.enter_context(
                seekable(content, "a zip archive in a pipe", options.max_record_bytes)
            )
        try:
            archive = stack.enter_context(zipfile.ZipFile(content))
        except _DAMAGE as error:
            raise InputError(f"the zip archive is damaged or cut short ({error})") from None
        members = {
            f"{name}/{info.filename}": info for info in archive.infolist() if not info.filename.endswith("/")
        }
        if f"{name}/[Content_Types].xml" in members or f"{name}/mimetype" in members:
            raise InputError("this is a spreadsheet or another office document: save it as CSV")
        if len(members) < sum(not filename.endswith("/") for filename in archive.namelist()):
            raise InputError("the zip archive has two members of one name")

        def open_member(path: str) -> IO[bytes]:
            info = members[path]
            # zipfile expands the other methods without any bound.
            if info.flag_bits & _ENCRYPTED or info.compress_type not in (
                zipfile.ZIP_STORED,
                zipfile.ZIP_DEFLATED,
            ):
                raise InputError("it is encrypted, or packed by a method other than deflate: unpack it", path)
            return archive.open(info)

        sources = grouped(members)
        for source in sources:
            infos = {path: members[path] for path in source.files}
            items = _member(source, infos, open_member, options, report, read_member)
            yield from items if len(sources) == 1 else _marked(items, source.name[len(name) + 1 :])


def _member(
    source: Source,
    infos: Mapping[str, zipfile.ZipInfo],
    open_member: Callable[[str], IO[bytes]],
    options: ReadOptions,
    report: Report,
    read_member: Reader,
) -> Iterator[Item]:
    """Yield the items of one member, or of the members that make up a data set. `infos` describes them."""
    packed_size = sum(info.compress_size for info in infos.values())

    def items() -> Iterator[Item]:
        if source.data_set:
            codec = registry.load(registry.BY_NAME[source.data_set].module)
            files = DataSetFiles(open_member, {path: info.file_size for path, info in infos.items()})
            with report.meter.reading(packed_size, files.share_read):
                yield from codec.read(source.files, files.open, options, report)
        else:
            with open_member(source.name) as file:
                stream, size = Stream(file.read), max(infos[source.name].file_size, 1)
                with report.meter.reading(packed_size, lambda: stream.bytes_used() / size):
                    yield from read_member(stream, source.name, with_format_of(source.name, options), report)

    def placed(error: InputError) -> InputError:
        return InputError(error.cause, error.source or source.name, error.line)

    try:
        yield from (placed(item) if isinstance(item, InputError) else item for item in items())
    except InputError as error:
        yield placed(abandoned(error, report))
    except _DAMAGE as error:
        yield placed(abandoned(InputError(f"the zip archive is damaged ({error})"), report))


def _marked(items: Iterator[Item], member: str) -> Iterator[Item]:
    """Yield the items, each graph with the name of its member as the metadata field `file`."""
    origin = {"file": member}
    for item in items:
        for each in item.records() if isinstance(item, Run) else (item,):
            if isinstance(each, Record):
                yield each._replace(metadata={**origin, **(each.metadata or {})})
            else:
                yield each
