import openpyxl
import pytest

from ddbound.data import ReadOptions, read_specimens


@pytest.fixture
def read(tmp_path):
    """Read text, bytes, or a workbook given as {sheet: rows}, with options as keywords."""

    def read(content, **options):
        path = tmp_path / "test.dat"
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            content = book
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_specimens(path, ReadOptions(**options))

    return read
