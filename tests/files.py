"""Small input files, written by libraries other than the product's own writer."""

import openpyxl


def write(path, content, encoding="utf-8"):
    path.write_bytes(content.encode(encoding))
    return path


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path
