"""Print pip constraints that pin what users install to its declared lower bound."""

import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]
extras = project["optional-dependencies"]
for_users = [each for extra in extras if extra not in ("test", "dev") for each in extras[extra]]
for requirement in project["dependencies"] + for_users:
    name, _, version = requirement.partition(">=")
    if version:
        print(f"{name.partition('[')[0]}=={version}")
