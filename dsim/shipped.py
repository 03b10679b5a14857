"""The example decks and meshes that come with dsim."""

from pathlib import Path


def shipped_folder() -> Path:
    """The folder that holds decks/ and meshes/: in a wheel it is inside the package."""
    package = Path(__file__).resolve().parent
    return package / "examples" if (package / "examples").is_dir() else package.parent


def shipped_files() -> dict[Path, Path]:
    """Each file, by its path below that folder."""
    root = shipped_folder()
    files = (file for name in ("decks", "meshes") for file in sorted((root / name).rglob("[!.]*")))
    return {file.relative_to(root): file for file in files if file.is_file()}
