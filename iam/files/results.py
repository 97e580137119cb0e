"""A run's results as JSON and as CSV. docs/results.md describes both formats."""

import csv
import io
import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import iam
from iam.core.record import Record
from iam.files.output import check_output, write_whole

FORMAT_VERSION = 1


def heading(status: str) -> dict[str, Any]:
    """The keys that open every JSON object and file."""
    return {"format_version": FORMAT_VERSION, "iam_version": iam.__version__, "status": status}


def as_json(record: Record) -> dict[str, Any]:
    welfare = {} if record.welfare is None else {"welfare": record.welfare}
    return {
        **heading(record.status),
        **welfare,
        **record.figures,
        "notes": list(record.notes),
        "settings": record.settings,
        "units": record.units,
        "series": {
            name: [number if math.isfinite(number) else None for number in path.tolist()]
            for name, path in record.paths.items()
        },
    }


def json_bytes(record: Record) -> bytes:
    return json.dumps(as_json(record), allow_nan=False).encode()


def csv_bytes(record: Record) -> bytes:
    """One table: a column per series, then columns on the run that are filled in the first row only."""
    about = as_json(record)
    series, units, settings = about.pop("series"), about.pop("units"), dict(about.pop("settings"))
    parameters = settings.pop("parameters")
    if paths := settings.pop("paths", None):
        settings["paths"] = json.dumps(paths)
    about |= {"notes": " ".join(record.notes), **settings}
    about |= {name: "none" if value is None else value for name, value in parameters.items()}

    text = io.StringIO()
    writer = csv.writer(text)
    headers = [name if units[name] in ("", name) else f"{name} [{units[name]}]" for name in series]
    writer.writerow([*headers, *about])
    extra = [_as_text(value) for value in about.values()]
    for row in zip(*series.values(), strict=True):
        writer.writerow([*row, *extra])
        extra = [""] * len(about)
    content = text.getvalue()
    return content.encode("utf-8" if content.isascii() else "utf-8-sig")  # Excel needs the mark.


def _as_text(value: object) -> object:
    """Keep a spreadsheet from running text as a formula."""
    risky = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{value}" if risky else value


WRITERS: dict[str, Callable[[Record], bytes]] = {".csv": csv_bytes, ".json": json_bytes}


def save(record: Record, path: Path) -> None:
    check_output(path, WRITERS)
    write_whole(path, WRITERS[path.suffix.lower()](record))
