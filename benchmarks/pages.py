"""Where figures go: the data files in `results/`, and the marked parts of the manual."""

import csv
import io
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RESULTS = ROOT / "benchmarks" / "results"


def store(name, rows):
    """Write dictionaries as the rows of `results/NAME.csv`."""
    columns = list(dict.fromkeys(column for row in rows for column in row))
    writer = csv.DictWriter(text := io.StringIO(), columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    RESULTS.mkdir(exist_ok=True)
    _replace(RESULTS / f"{name}.csv", text.getvalue())


def load(name):
    """Return the rows of `results/NAME.csv` as dictionaries of texts, or none if it is missing."""
    path = RESULTS / f"{name}.csv"
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def publish(page, section, text):
    """Replace what stands between `<!-- section -->` and `<!-- end -->` on a page."""
    path = ROOT / page
    before, marker, rest = path.read_text().partition(f"<!-- {section} -->\n")
    _replace(path, f"{before}{marker}{text}\n{rest[rest.index('<!-- end -->') :]}")


def _replace(path, text):
    draft = path.with_suffix(".tmp")
    draft.write_text(text)
    draft.replace(path)
