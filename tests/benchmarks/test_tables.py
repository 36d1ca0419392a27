import pytest

from benchmarks.tables import convert
from tests.support import SHARED, needs_shared, shared_problem


@needs_shared
def test_the_authors_tables_become_the_84_paper_instances():
    names = [path.stem for path in (SHARED / "benchmarks/paper").glob("*.json")]
    assert len(names) == 84
    assert convert(SHARED / "benchmarks/tables") == {name: shared_problem(name) for name in names}


def test_a_folder_without_tables_is_refused(tmp_path):
    with pytest.raises(ValueError, match="none of the authors' tables"):
        convert(tmp_path)


def test_an_unknown_aircraft_type_is_named_with_its_file(tmp_path):
    (tmp_path / "T1.csv").write_text("m,W,L\n1,20,27\n")
    (tmp_path / "T2.csv").write_text("c,M_ID,ETD,ServT,Init_X,Init_Y,P_Dep\n")
    (tmp_path / "T3-C9.csv").write_text("f,M_ID,ETA,ServT,ETD\na01,7,0,10,12\n")
    with pytest.raises(ValueError, match=r"T3-C9\.csv: no column or aircraft type '7'"):
        convert(tmp_path)
