"""The scenarios, vessels, studies and templates that come with keelsim."""

from pathlib import Path

FOLDER = Path(__file__).parent


def bundled(kind: str) -> dict[str, Path]:
    """Return the "scenarios", "vessels", "studies" or "templates" by name."""
    return {path.stem: path for path in sorted((FOLDER / kind).glob("*.yaml"))}
