"""`hangard schema`."""

from typing import Annotated, Any, Literal

import typer
from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema

from hangard.cli.terminal import show_json
from hangard.model.plan import Plan
from hangard.model.problem import Problem
from hangard.operations.ledger.messages import TaggedMessage


def schema(
    name: Annotated[
        Literal["message", "problem", "plan"],
        typer.Argument(metavar="NAME", help="One of message, problem and plan."),
    ],
) -> None:
    """Print the JSON Schema of a message, a problem or a plan."""
    kind: Any = {"message": TaggedMessage, "problem": Problem, "plan": Plan}[name]
    show_json({"$schema": GenerateJsonSchema.schema_dialect} | TypeAdapter(kind).json_schema())
