import pytest

from hangard.model.lengths import length_text, place_text, size_text


@pytest.mark.parametrize(
    ("metres", "metric", "imperial"),
    [
        (35.7886, "35.79 m", "117 ft 5 in"),
        (60.96, "60.96 m", "200 ft"),
        (0.3047, "0.3 m", "1 ft"),
        (-0.1, "-0.1 m", "-4 in"),
        (0.004, "0.004 m", "0.2 in"),
        (0, "0 m", "0 ft"),
    ],
)
def test_a_length_is_worded_in_the_sites_units(metres, metric, imperial):
    assert (length_text(metres, "metres"), length_text(metres, "feet")) == (metric, imperial)


def test_sizes_and_places():
    assert size_text(65, 60, "metres") == "65 x 60 m"
    assert size_text(60.96, 35.7886, "feet") == "200 ft x 117 ft 5 in"
    assert place_text(5, 7.5, "metres") == "x 5, y 7.5"
    assert place_text(3.048, 0, "feet") == "x 10, y 0 ft"
