"""Writes an HTML page to the file that a user names."""

from pathlib import Path
from tempfile import TemporaryDirectory

from indexsmith.errors import IndexsmithError


def check_html_name(file: Path, what: str) -> None:
    """The suffix also keeps a slip of the arguments from overwriting a database or a definition."""
    if file.suffix.lower() not in (".html", ".htm") or file.is_dir():
        raise IndexsmithError(f"{file}: the {what} is one HTML file; give a name such as {what}.html")


def replace_file(file: Path, text: str) -> None:
    """Whoever serves or opens the file sees the old page or the new one, never half of one."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=file.parent) as scratch:
        draft = Path(scratch) / file.name
        draft.write_bytes(text.encode())
        draft.replace(file)
