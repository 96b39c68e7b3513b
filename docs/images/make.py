"""Draw the pictures of the README and of docs/plots.md again: `python docs/images/make.py`."""

from pathlib import Path

from PIL import Image

from ceofdm_sym.cli.main import main

PICTURES = {
    "waveform": ["overview", "--dpi", "100"],
    "coupling": ["coupling", "--dpi", "80"],
    "maps": ["maps", "--dpi", "80"],
    "lines": ["lines", "--dpi", "90"],
}

if __name__ == "__main__":
    for name, words in PICTURES.items():
        path = Path(__file__).with_name(f"{name}.png")
        if main(["plot", *words, "--output", str(path)]):
            raise SystemExit(1)
        # A palette makes the file a third of the size.
        Image.open(path).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1).save(
            path, optimize=True
        )
