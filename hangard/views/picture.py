"""The floors at one time, as an SVG file."""

from datetime import datetime

from hangard.views.floor_drawing import drawing
from hangard.views.phrases import moment
from hangard.views.shown_plan import ShownPlan
from hangard.views.templating import TEMPLATES, sources


def picture(shown: ShownPlan, breaks_rules: bool, time: datetime) -> str:
    return TEMPLATES.get_template("picture.svg").render(
        drawing(shown, time),
        breaks_rules=breaks_rules,
        when=f"{moment(time, shown.zone)} {time.astimezone(shown.zone):%Z}",
        styles=sources("styles", ["floor.css"]),
    )
