"""Puts the page together. Data goes in as packed JSON only, so no user's text is ever parsed as HTML or Jinja."""

import gzip
import json
from base64 import b64encode
from collections.abc import Iterable
from hashlib import sha256
from importlib.resources import files

from jinja2 import Template

from indexsmith.results.report.source import BACKTEST

_SCRIPTS = (
    *("format", "elements", "charts", "overview", "performance", "holdings", "overlays", "detail"),
    *("relative", "picker", "compare", "main"),
)


def render_page(overview: object, details: Iterable[object], *, is_backtest: bool) -> str:
    plotly = files("plotly").joinpath("package_data", "plotly.min.js").read_text(encoding="utf-8")
    scripts = [plotly.replace("</script", r"<\/script"), "\n".join(_asset(f"{name}.js") for name in _SCRIPTS)]
    return Template(_asset("page.html")).render(
        style=_asset("report.css"),
        backtest=is_backtest and BACKTEST,
        scripts=scripts,
        script_hashes=[b64encode(sha256(script.encode()).digest()).decode() for script in scripts],
        overview=_pack(overview),
        details=map(_pack, details),
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath("assets", name).read_text(encoding="utf-8")


def _pack(contents: object) -> str:
    """Each index is packed by itself, so the browser unpacks only the one it shows."""
    text = json.dumps(contents, default=str, separators=(",", ":"), allow_nan=False)
    return b64encode(gzip.compress(text.encode(), compresslevel=4, mtime=0)).decode()
