"""Reading and writing files."""

import gzip
import io
import zipfile
from pathlib import Path
from typing import Any

import networkx
import numpy as np
import pytest
from support import said

import pygmcp
from pygmcp import InputError, InputWarning, Network


@pytest.mark.parametrize("name", ["csv", "tsv", "csv.gz", "graphml", "json", "max", "gmcp"])
@pytest.mark.filterwarnings("ignore:.*(source|DIMACS):pygmcp.InputWarning")
def test_what_is_written_is_read(canal: Network, tmp_path: Path, name: str) -> None:
    path = tmp_path / f"canal.{name}"
    canal.write(path)
    with path.open("rb") as file:
        for net in (pygmcp.read(path), pygmcp.read(file)):
            assert repr(net.routes("dam", "farm", 9)) == repr(canal.routes("dam", "farm", 9))


def workbook() -> bytes:
    rows = [["from", "to", "capacity"], ["a", "b", "7"]]
    cells = ("".join(f'<c t="inlineStr"><is><t>{it}</t></is></c>' for it in row) for row in rows)
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = f'<Relationships><Relationship Id="r" Type="{kind}/%s" Target="%s"/></Relationships>'
    parts = {
        "_rels/.rels": link % ("officeDocument", "xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": link % ("worksheet", "worksheets/sheet1.xml"),
        "xl/workbook.xml": f'<workbook xmlns:r="{kind}"><sheets>'
        '<sheet name="lines" sheetId="1" r:id="r"/></sheets></workbook>',
        "xl/worksheets/sheet1.xml": "<worksheet><sheetData>"
        f"<row>{'</row><row>'.join(cells)}</row></sheetData></worksheet>",
    }
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return file.getvalue()


def test_formats_that_are_only_read() -> None:
    gml = "\n".join(networkx.generate_gml(networkx.DiGraph([("a", "b", {"capacity": 7})])))
    for data in (workbook(), gzip.compress(gml.encode())):
        assert pygmcp.read(io.BytesIO(data)).batch("a", "b").tolist() == [7]


def test_an_integer_stands_for_its_digits_in_a_file() -> None:
    net = pygmcp.read(io.StringIO("from,to,capacity\n5,70,2\n70,x,1"))
    assert net.batch(np.array([5, 70]), ["70", "x"]).tolist() == [2, 1]
    assert repr(net.solve(5, 70)) == repr(net.solve("5", "70"))
    with pytest.raises(pygmcp.UnknownNodeError, match="`6`"):
        net.batch(np.array([5, 6]), 70)


def test_errors_in_files_name_the_line_and_the_keyword(tmp_path: Path) -> None:
    table = "from,to,factor\na,b,1\nb,c,2\n"
    with pytest.raises(pygmcp.ReadError, match="allow_gains=True") as caught:
        pygmcp.read(io.StringIO(table), allow_gains=False)
    assert caught.value.line == 3
    assert pygmcp.read(io.StringIO(table), allow_gains=True).batch("a", "c").tolist() == [2]
    with pytest.warns(InputWarning, match="capacity_column="):
        pygmcp.read(io.StringIO("from,to,factor,mw\na,b,1,5\n"))
    with pytest.raises(FileNotFoundError, match="absent"):
        pygmcp.read(tmp_path / "absent.csv")
    with pytest.raises(InputError, match=r"format: .* not one of"):
        pygmcp.read(io.StringIO(table), format="doc")


def test_text_is_not_decoded_twice() -> None:
    with pytest.warns(InputWarning, match="open as text"):
        net = pygmcp.read(io.StringIO("from,to,capacity\né,b,1"), encoding="latin1")
    assert net.nodes[0] == "é"
    lines = networkx.generate_graphml(networkx.DiGraph([("a", "b", {"capacity": 1})]))
    text = '<?xml version="1.0" encoding="ISO-8859-1"?>' + "".join(lines).replace('"a"', '"é"')
    assert pygmcp.read(io.StringIO(text)).nodes[0] == "é"


def test_what_a_file_cannot_hold_is_said(canal: Network, tmp_path: Path) -> None:
    for net, loss in [
        (canal.under(supply=10), "supply=10"),
        (canal.under(max_hops=2), "max_hops=2"),
        (canal.under(ignore_capacities=True), "supply=1"),
        (Network.from_networkx(networkx.DiGraph([(1, "1")]), default_capacity=1), "'1#0'"),
    ]:
        with pytest.warns(InputWarning, match=loss):
            net.write(tmp_path / "net.csv")


@pytest.mark.parametrize(
    ("text", "options", "advice"),
    [
        ("a,b\nc,d\n", {}, "pass header=False, or header=True with from_column= and to_column="),
        ("from;to;cap\na;b;1,000\n", {}, "pass decimal='point' or decimal='comma'"),
        ("from,to\na,b\n", {"default_factor": 2}, "`default_factor=2` makes"),
        ("bus0,bus1\na,b\n", {}, "pass undirected=True"),
        ("from,to\na,b\n", {"sheet": "lines"}, "sheet= is ignored"),
        ("from,to,factor,` --header no\na,b,1,5\n", {}, "unused: `` --header no`"),
    ],
)
def test_remedies_are_keywords(text: str, options: dict[str, Any], advice: str) -> None:
    assert advice in said(lambda: pygmcp.read(io.StringIO(text), **options))


def test_remedies_beyond_reading(canal: Network, tmp_path: Path) -> None:
    net = pygmcp.read(io.StringIO('{"directed":true,"nodes":[{"id":1,"label":"a"}],"edges":[]}'))
    assert "node_names='label'" in said(lambda: net.solve("a", "a"))
    assert "gmcp convert --from" in said(lambda: canal.write(tmp_path / "canal.max"))
    path = tmp_path / "a --undirected b.csv"
    path.write_text("from,to,factor\na,b,2\n")
    assert "a --undirected b.csv, line 2" in said(lambda: pygmcp.read(path))
