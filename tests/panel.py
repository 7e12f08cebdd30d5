"""Use notebook 06's panel as a person does: by its buttons, and by the labels in its lists."""

import html
import io
import re
from datetime import UTC, datetime

import pandas as pd
from running import FOLDER

import clearing as cl
from clearing.explore import Workbench

OWES, HAS_LENT = "each row owes the columns", "each row has lent to the columns"
ROUNDING, MISSING = "rounding: scale the claims", "some banks are missing"
COMMA = "a comma, as in 2,5"

DEBTS = "debtor,creditor,amount\n007,=1+1,50\n=1+1,007,20\n"
BANKS = "bank,assets\n007,40\n=1+1,1\n"
TOTALS = "bank,owed,claims,assets\na,5,3,4\nb,2,3,1\nc,2,3.1,0\n"
MATRIX = ",007,=1+1\n007,0,20\n=1+1,50,0\n"
FOREIGN = "to,by,value\n=1+1,007,50\n007,=1+1,20\n"


def workbook(**sheets):
    with pd.ExcelWriter(data := io.BytesIO()) as book:
        for title, text in sheets.items():
            pd.read_csv(io.StringIO(text)).to_excel(book, sheet_name=title, index=False)
    return data.getvalue()


def results_workbook():
    return (FOLDER.parent / "tests/released/8a54d40/results.xlsx").read_bytes()


def words(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


class User:
    def __init__(self, bench=None):
        self.bench = bench or Workbench({t: FOLDER / f"data/{t}.csv" for t in ("debts", "banks")})
        self.loader, self.answer = self.bench._loader, self.bench._answer
        self.files = {}

    def uploads(self, called=None, **files):
        for table, text in files.items():
            content = text.encode() if isinstance(text, str) else text
            name = called or f"{table}.{'xlsx' if content.startswith(b'PK') else 'csv'}"
            self.files[name] = content
            about = {"type": "", "size": len(content), "last_modified": datetime.now(UTC)}
            self.loader.sources.buttons[table].value = [
                {"name": name, "content": memoryview(content), **about}
            ]
        return self

    def picks(self, **labels):
        for key, label in labels.items():
            self.lists[key].label = label
        return self

    def takes(self, **labels):
        """Pick where tables come from."""
        for table, label in labels.items():
            self.loader.sources.lists[table].label = label
        return self

    def rules(self, protect="nobody, as in the paper", first=False):
        self.answer.protect.value, self.answer.first.value = protect, first
        return self

    @property
    def sources(self):
        lists = self.loader.sources.lists
        return {table: box.label for table, box in lists.items() if box.label != "(none)"}

    def shocks(self, who, percent):
        self.answer.who.label, self.answer.percent.value = who, percent
        return self

    def runs_the_call(self, folder):
        """Return the network of the Python that the panel shows, in the current `folder`."""
        for name, content in self.files.items():
            (folder / name).write_bytes(content)
        names = {"cl": cl}
        exec(words(self.loader.call.value).removeprefix("In Python: "), names)
        return names["net"]

    @property
    def lists(self):
        return self.loader.questions.lists

    @property
    def lists_in_view(self):
        shown = [cell.children[1] for cell in self.loader.questions.widget.children]
        return {key for key, box in self.lists.items() if box in shown}

    @property
    def choices(self):
        return {key: box.label for key, box in self.lists.items() if box.value}

    @property
    def sees(self):
        return words(
            self.loader.status.value + self.answer.remark.value + self.answer.outcome.value
        )

    @property
    def must_answer(self):
        return {key for key, box in self.lists.items() if box.label == "(choose one)"}
