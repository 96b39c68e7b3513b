"""Where the audit of the paper lies."""

from pathlib import Path


def bundled_derivations() -> Path:
    """Inside the package once it is installed, and beside it in a checkout."""
    package = Path(__file__).resolve().parent
    inside, beside = package / "derivations", package.parent / "derivations"
    is_checkout = (package.parent / "pyproject.toml").is_file() and beside.is_dir()
    return beside if is_checkout else inside
