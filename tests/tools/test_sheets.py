"""A table gives the same numbers however it was saved, or is refused with its line."""

import csv
import io
from random import Random

import numpy as np
import pytest

from erythra_tools import InputError, read_table, tables
from erythra_tools.sheets import read_sheet
from erythra_tools.tables import write_table
from support import mutated

UNITS = {"µm": 1e-6, "pN": 1e-12, "mPa·s": 1e-3, "°": 1, "1/s": 1, "": 1}
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


def saved(random, units, numbers):
    encoding, delimiter = random.choice(ENCODINGS), random.choice(",;\t")
    decimal = random.choice(".,")
    minus = random.choice("-–" if encoding == "cp1252" else "-–−")
    padding, style = random.choice(("", " ", "\xa0")), random.choice(("{} ({})", "{} [{}]"))
    rows = [[style.format(f"é {index}", unit) for index, unit in enumerate(units)]]
    rows += [[padding + f"{number:.17e}".replace(".", decimal).replace("-", minus) + padding
              for number in row] for row in numbers]
    text, end = io.StringIO(), random.choice(("\n", "\r\n", "\r"))
    text.write(random.choice(("", f"# From a test, 2; 3{end}", end, f"sep={delimiter}{end}")))
    spare = [""] * random.choice((0, 2))
    csv.writer(text, delimiter=delimiter, lineterminator=end, quoting=random.choice(
        (csv.QUOTE_ALL, csv.QUOTE_MINIMAL))).writerows(row + spare for row in rows)
    return (text.getvalue().rstrip(end) + end * random.randint(0, 3)).encode(encoding)


def test_every_way_of_saving_gives_the_same_numbers(tmp_path):
    for seed in range(300):
        random = Random(seed)
        units = random.choices(list(UNITS), k=random.randint(1, 4))
        numbers = np.array([[random.gauss(0, 1) * 10 ** random.randint(-20, 20) for _ in units]
                            for _ in range(random.randint(1, 5))])
        (tmp_path / "t.csv").write_bytes(saved(random, units, numbers))
        columns = read_sheet(tmp_path / "t.csv")
        assert [column.name for column in columns] == [f"é {n}" for n in range(len(units))], seed
        for column, unit, own in zip(columns, units, numbers.T):
            assert column.values() == pytest.approx(own * UNITS[unit], rel=1e-14, abs=0), seed


def test_damage_is_read_or_refused(tmp_path):
    file = tmp_path / "t.csv"
    for seed in range(800):
        random = Random(seed)
        file.write_bytes(mutated(saved(random, ["µm", "pN"], [[1.5, -2], [3, 4e3]]), random))
        for read in (lambda: [(own.values(), own.texts()) for own in read_sheet(file)],
                     lambda: read_table(file)):
            try:
                read()
            except InputError as error:
                assert error.cause.startswith(str(file)) and error.remedy, seed


@pytest.mark.parametrize("text, expected", [
    ("a;b\n1,500;2\n", [1.5]),
    ("a\tb\n1,500\t2,5\n", [1.5]),
    ("a\n0,125\n", [0.125]),
    ("a,b\nmm,s\n2,3\n", [2e-3]),
    ("# a (mm),b\n2,3\n", [2e-3]),
    ("b,a\n1\n2,#N/A\n3,4\n", [np.nan, np.nan, 4])])
def test_habits(tmp_path, text, expected):
    (tmp_path / "t.csv").write_text(text)
    column, = (column for column in read_sheet(tmp_path / "t.csv") if column.name == "a")
    np.testing.assert_allclose(column.values(), expected)


@pytest.mark.parametrize("content, line, words", [
    (b"a,b\n1,2\n1,5,2,5\n", ":3:", "decimal commas"),
    (b"Cells of Monday,\na,b\n1,2\n", ":2:", "line 1 is a title"),
    (b'a,b\n\n"1,500",2\n', ":3:", "thousands"),
    (b"a;b\n1.500;2\n2,5;1\n", ":3:", "thousands"),
    (b"a;b\n1.500,5;2\n", ":2:", "thousands"),
    (b"1,2\n3,4\n", ":1:", "no header"),
    (b"a,a\n3,4\n", ":1:", "two columns"),
    (b"a (uum)\n3\n", ":1:", "not a known unit"),
    (b"a\n1\n1e999\n", ":3:", "finite"),
    (b"", ":", "no rows"),
    (b"PK\x03\x04\x14\x00\x06\x00\x08\x00\x00\x00", ":", "as CSV")])
def test_refusals_name_line_and_cause(tmp_path, content, line, words):
    (tmp_path / "t.csv").write_bytes(content)
    with pytest.raises(InputError, match=f"(?s)t.csv{line}.*{words}"):
        [column.values() for column in read_sheet(tmp_path / "t.csv")]


def test_names_stay_text_and_come_back(tmp_path):
    random = Random(0)
    names = ["".join(random.choices("=+-@\t'\",; 1aé", k=random.randint(1, 5))) for _ in range(400)]
    # The apostrophe that shields a formula cannot be told from a name's own.
    names = [name for name in names if name[0] != "'"]
    write_table(tmp_path / "t.csv", [{"body": name, "=x": -1.5} for name in names])
    with (tmp_path / "t.csv").open(encoding="utf-8") as stream:
        header, *rows = csv.reader(stream)
    assert not any(text[0] in "=+-@\t" for text in header + [row[0] for row in rows])
    table = read_table(tmp_path / "t.csv")
    assert table["body"].tolist() == names and (table["=x"] == -1.5).all()


def test_blocks_join_and_an_unfinished_row_is_left_out(tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "BLOCK_ROWS", 2)
    (tmp_path / "t.csv").write_text("a,note\n1,\n2,\n3,late\n4,\n5.")
    table = read_table(tmp_path / "t.csv")
    assert table["a"].tolist() == [1, 2, 3, 4] and table["note"].tolist() == ["", "", "late", ""]
