"""The bytes of a path or an open file."""

import os
from pathlib import Path
from typing import IO, Any, TypeAlias

from gpdlib.core.errors import GPDError
from gpdlib.reading import limits

Source: TypeAlias = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[Any]


def load_bytes(source: Source) -> bytes:
    if isinstance(source, str | os.PathLike):
        data = _from_path(os.fspath(source))
    elif isinstance(source, bytes | bytearray | memoryview):
        data = bytes(source)
    elif hasattr(source, "read"):
        data = _from_stream(source)
    else:
        raise GPDError(
            f"Cannot read a {type(source).__name__}. Give a path, bytes or an open file; "
            "for numbers already in memory, use Claims."
        )
    limits.check_bytes(len(data))
    if not data:
        raise GPDError("The file is empty. Export it again.")
    return data


def _from_path(name: str) -> bytes:
    if "://" in name:
        raise GPDError("Web addresses are not fetched. Download the file and give its path.")
    if "\n" in name:
        raise GPDError("A string is taken as a path. To read text, wrap it in io.StringIO.")
    try:
        path = Path(name).expanduser()
        limits.check_bytes(size := path.stat().st_size)
        with path.open("rb") as file:
            # A pipe has no size.
            return file.read(size) if size else _from_stream(file)
    except OSError as error:
        raise GPDError(f"Cannot open {name}: {error.strerror}. Check the path.") from None


def _from_stream(file: IO[Any]) -> bytes:
    try:
        # An upload that was read before stands at its end.
        if hasattr(file, "seekable") and file.seekable():
            file.seek(0)
        content = file.read(limits.MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise GPDError(f"Cannot read the file ({error}). Open it in binary mode.") from None
    return content.encode(errors="replace") if isinstance(content, str) else bytes(content)
