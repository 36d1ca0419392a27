"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from hangard.service.config import CONFIG_NAME

DEFAULT_CONFIG = Path(CONFIG_NAME)

ConfigOption = Annotated[
    Path, typer.Option("--config", metavar="FILE", help="The site's config, or its folder.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]
