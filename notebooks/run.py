"""Run notebooks from a clean kernel and store their outputs: `python notebooks/run.py [FILE…]`."""

import base64
import io
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image

# An exercise's output would give its answer away, and sliders need a live kernel.
STORED_BLANK = {"exercise", "sliders"}


def execute(path: Path) -> nbformat.NotebookNode:
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(notebook, timeout=600, record_timing=False, coalesce_streams=True)
    return client.execute()


def with_palette(encoded: str) -> str:
    """The picture in 256 colours, at about a third of the size."""
    picture = Image.open(io.BytesIO(base64.b64decode(encoded))).convert("RGB")
    smaller = io.BytesIO()
    picture.quantize(256, Image.Quantize.MAXCOVERAGE).save(smaller, "PNG", optimize=True)
    return base64.b64encode(smaller.getvalue()).decode()


def store(notebook: nbformat.NotebookNode, path: Path) -> None:
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        if STORED_BLANK.intersection(cell.metadata.get("tags", ())):
            cell.outputs, cell.execution_count = [], None
        for output in cell.get("outputs", ()):
            if "image/png" in output.get("data", ()):
                output.data["image/png"] = with_palette(output.data["image/png"])
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for path in [*map(Path, sys.argv[1:])] or sorted(Path(__file__).parent.glob("*.ipynb")):
        store(execute(path), path)
        print(f"Wrote {path}")
