"""Every recipe that a message gives for a foreign format leads to the right network."""

import json
import re
import warnings

import networkx
import numpy
import osmnx
import pandas
import pytest
import scipy.io
import scipy.sparse

import pygmcp

# From 0 to 2, 3 arrives. The index is not a plain count, as after sorting.
LINKS = pandas.DataFrame({"from": [0, 1, 0], "to": [1, 2, 2], "capacity": [10, 3, 2]}, [7, 5, 9])
GRAPH = networkx.from_pandas_edgelist(LINKS, "from", "to", True, networkx.DiGraph)
MATRIX = numpy.zeros((5, 5), int)
MATRIX[LINKS["from"], LINKS.to] = LINKS.capacity

# As Gephi writes it: version 1.3, undirected, with colours and positions.
GEXF = """<?xml version='1.0' encoding='UTF-8'?>
<gexf xmlns="http://gexf.net/1.3" version="1.3" xmlns:viz="http://gexf.net/1.3/viz">
<graph defaultedgetype="undirected" mode="static">
<attributes class="edge"><attribute id="c" title="capacity" type="double"/></attributes>
<nodes><node id="0" label="A"><viz:size value="10.0"/><viz:position x="1.0" y="2.0"/>
<viz:color r="0" g="0" b="0"/></node><node id="2" label="B"/></nodes>
<edges><edge id="0" source="2" target="0"><attvalues><attvalue for="c" value="3.0"/></attvalues>
</edge></edges></graph></gexf>"""
OSM = """<?xml version="1.0"?><osm version="0.6"><node id="0" lat="1" lon="1"/>
<node id="2" lat="1.01" lon="1"/><way id="9"><nd ref="0"/><nd ref="2"/>
<tag k="highway" v="primary"/><tag k="lanes" v="3"/></way></osm>"""


def dumped(value):
    return json.dumps(value, default=int)


def save_array(path):
    with open(path, "wb") as file:
        numpy.save(file, LINKS.to_numpy())


def save_matrix_market(path):
    with open(path, "wb") as file:
        scipy.io.mmwrite(file, scipy.sparse.coo_array(MATRIX))


# A file's text or a function that writes it, and the column that then has its capacities.
FILES = {
    "parquet": (LINKS.to_parquet, None),
    "parquet with ends in the index": (LINKS.set_index(["from", "to"]).to_parquet, None),
    "feather": (LINKS.to_feather, None),
    "numpy": (save_array, None),
    "matrix market": (save_matrix_market, "weight"),
    "pajek": ('*Vertices 2\n1 "0"\n2 "2"\n*Edges\n2 1 3\n', "weight"),
    "leda": ("LEDA.GRAPH\nstring\nint\n-1\n2\n|{0}|\n|{2}|\n1\n1 2 0 |{3}|\n", "label"),
    "dot": ('graph { node [shape=box]; 2 -- 1 [capacity="3"]; "0" -- 1 [capacity=9] }', None),
    "gexf": (GEXF, None),
    "osm": (OSM, "lanes"),
    "labelled matrix": (pandas.DataFrame(MATRIX).to_csv(), "weight"),
    "bare matrix": (pandas.DataFrame(MATRIX).to_csv(sep=" ", header=False, index=False), "weight"),
    "geojson": (
        dumped({"features": [{"properties": it} for it in LINKS.to_dict("records")]}),
        None,
    ),
    "adjacency data": (dumped(networkx.adjacency_data(GRAPH)), None),
    "json lines": (LINKS.to_json(orient="records", lines=True), None),
    "json lists": (LINKS.to_json(orient="values"), None),
    "json by columns": (LINKS.to_json(), None),
    "json of lists by column": (dumped(LINKS.to_dict("list")), None),
    "json by index": (LINKS.to_json(orient="index"), None),
    "json with a schema": (LINKS.to_json(orient="table"), None),
    "split json": (LINKS.to_json(orient="split"), None),
}


def recipe_for(name, path):
    content = FILES[name][0]
    content(path) if callable(content) else path.write_text(content)
    with pytest.raises(pygmcp.ReadError) as refusal:
        pygmcp.read(path)
    return re.search("in Python, `(.*)` converts it", str(refusal.value))[1]


@pytest.mark.parametrize("name", FILES)
def test_a_recipe_gives_the_network(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    modules = {it.__name__: it for it in (json, networkx, numpy, osmnx, pandas, scipy)}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        eval(recipe_for(name, tmp_path / "file"), {**modules, "path": "file"})
        net = pygmcp.read("links.csv", capacity_column=FILES[name][1])
    assert net.solve(0, 2).delivered == 3


def test_no_recipe_goes_untested(root, tmp_path):
    source = (root / "crates/gmcp-io/src/formats/foreign.rs").read_text()
    recipes = re.findall(r'(?:with_recipe|through_networkx)!\(\s*"([^"]+)",\s*"(\S+)', source)
    tested = " ".join(recipe_for(name, tmp_path / "file") for name in FILES)
    assert len(recipes) > 10
    assert [what for what, start in recipes if start.rstrip('",);') not in tested] == []
