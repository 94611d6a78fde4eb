import openpyxl
import pytest

import coursekit as ck


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        """Read text in which " / " ends a line, or bytes, or a workbook's rows by sheet."""
        path = tmp_path / "data"
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.replace(" / ", "\n").encode())
        return ck.read_series(path, **options)

    return read
