"""Where a document's results came from."""

import json
from collections.abc import Iterator

from airlife.content.blocks import Block, Paragraph, Table
from airlife.report.gather import Results
from airlife.storage.manifest import Manifest


def blocks(results: Results) -> Iterator[Block]:
    manifest = results.manifest
    hashes = [tuple(manifest["config"].values())] if "config" in manifest else []
    for entry in manifest["datasets"].values() if results.is_whole else ():
        hashes += entry.get("inputs", {}).items()
    hashes.append((f"airlife {manifest['code']['version']}, source", manifest["code"]["sha256"]))
    versions = ", ".join(f"{name} {version}" for name, version in manifest["dependencies"].items())
    yield Paragraph(
        "The results folder holds copies of the inputs, every finding at full precision "
        "(findings.csv), the numbers behind each table and figure (in the study's folder, as each "
        "caption says), and a manifest of hashes. The command 'airlife verify' checks the folder "
        "and recomputes it. Lives, inspection times and allowables are rounded down here, and "
        "risks up."
    )
    yield Table("Inputs", ("File", "SHA-256"), list(dict.fromkeys(hashes)))
    yield Paragraph(f"Seed {manifest['settings']['seed']}. Computed with {versions}.")
    if results.is_whole:
        settings = [
            (name, "; ".join(_settings_in_force(entry["settings"])))
            for name, entry in manifest["studies"].items()
            if "settings" in entry
        ]
        yield Table("Settings, defaults included", ("Study", "Settings"), settings)


def _settings_in_force(settings: Manifest, prefix: str = "") -> Iterator[str]:
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from _settings_in_force(value, f"{prefix}{key}.")
        elif value not in (None, []) and prefix + key != "title":
            shown = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
            yield f"{prefix}{key}: {shown}"
