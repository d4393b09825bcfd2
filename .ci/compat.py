"""Turns a copy of a release into a workspace that uses today's libraries: compat.py RELEASE_FOLDER CHECKOUT.

Each published crate loses its source and becomes a package of its tests. It asks today's crate for every feature
that it had.
"""

import json
import shutil
import sys
import tomllib
from pathlib import Path

release = Path(sys.argv[1])
checkout = Path(sys.argv[2])


def inline(value):
    """A value as TOML, on one line."""
    if not isinstance(value, dict):
        return json.dumps(value)
    fields = [f"{key} = {inline(field)}" for key, field in value.items()]
    return "{ " + ", ".join(fields) + " }"


def keep_only_tests(folder, manifest):
    name = manifest["package"]["name"]
    dependencies = manifest["dependencies"] | manifest.get("dev-dependencies", {})
    dependencies[name] = {"workspace": True, "features": list(manifest.get("features", {}))}
    lines = ["[package]", f'name = "{name}-tests"', 'edition = "2024"', "[dependencies]"]
    for dependency, source in dependencies.items():
        if isinstance(source, dict):
            source.pop("optional", None)
        lines.append(f"{dependency} = {inline(source)}")
    # The tests of an optional feature are behind its name.
    features = [feature for feature in manifest.get("features", {}) if feature != "default"]
    lines += ["[features]", f"default = {inline(features)}"]
    lines += [f"{feature} = []" for feature in features]
    (folder / "Cargo.toml").write_text("\n".join(lines) + "\n")
    shutil.rmtree(folder / "src")


workspace = (release / "Cargo.toml").read_text()
for folder in sorted((release / "crates").iterdir()):
    manifest = tomllib.loads((folder / "Cargo.toml").read_text())
    if manifest["package"].get("publish", True):
        keep_only_tests(folder, manifest)
        today = checkout / "crates" / folder.name
        workspace = workspace.replace(f'path = "crates/{folder.name}"', f"path = {json.dumps(str(today))}")
(release / "Cargo.toml").write_text(workspace)
