"""The Snakemake command that runs the project in the working directory."""

import sys
from collections.abc import Sequence
from pathlib import Path

from airlife.storage.layout import bundled

# The environment variable by which `--strict` reaches the Snakefile.
STRICT = "AIRLIFE_STRICT"


def snakemake_command(options: Sequence[str]) -> list[str]:
    """The user's `options` come last, and so override these."""
    profiles = bundled("workflow") / "profiles"
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(bundled("Snakefile"))]
    command += ["--workflow-profile", str(profiles / "default")]
    words = [w for o in options for w in (o.split("=", 1) if o.startswith("--profile=") else [o])]
    if not any(word.startswith(("--cores", "--jobs", "--profile", "-c", "-j")) for word in words):
        command[3:3] = ["--cores", "all"]
    if {"-n", "--dry-run", "--dryrun"} & set(words):
        # A dry run discards no stale result, so Snakemake must compare the fingerprints itself.
        command[3:3] = ["--rerun-triggers", "mtime", "params"]
    for before, word in zip(["", *words], words, strict=False):
        # A bare name means airlife's own profile, unless the project has a folder of that name.
        own = before == "--profile" and not Path(word).exists() and (profiles / word).is_dir()
        command.append(str(profiles / word) if own else word)
    return command
