//! The formats that are not read, each with a way to convert it.
//!
//! A recipe between backticks is a Python expression that turns the file at `path` into
//! `links.csv`. `test_recipes.py` of the Python package runs every one.

macro_rules! with_recipe {
    ($what:literal, $($table:expr),+) => {
        concat!($what, " (in Python, `", $($table),+, ".to_csv('links.csv')` converts it)")
    };
}

/// The same from a networkx graph. A table has no trouble with attributes that are lists or
/// dictionaries, as GraphML has.
macro_rules! through_networkx {
    ($what:literal, $graph:literal $(, $then:literal)?) => {
        with_recipe!($what, "networkx.to_pandas_edgelist(", $graph, ".to_directed())" $(, $then)?)
    };
}

#[rustfmt::skip]
const SIGNATURES: [(&[u8], &str); 12] = [
    (b"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook (save it as plain .xlsx or as CSV)"),
    (b"\x28\xb5\x2f\xfd", "zstd data (decompress it first)"),
    (b"\xfd7zXZ\0", "xz data (decompress it first)"),
    (b"BZh91AY", "bzip2 data (decompress it first)"),
    (b"\x1f\x8b", "gzip inside gzip (decompress it first)"),
    (b"PAR1\x15", with_recipe!("Parquet", "pandas.read_parquet(path)")),
    (b"ARROW1\0", with_recipe!("Arrow or Feather", "pandas.read_feather(path)")),
    (b"SQLite format 3\0", "SQLite or a GeoPackage (export the table of links as CSV)"),
    (b"MATLAB 5.0 MAT", "a MATLAB file (save the links as CSV, or a MATPOWER case as a .m file)"),
    (b"\x89HDF\r\n", "HDF5 or NetCDF (export the table of links as CSV)"),
    (b"\x93NUMPY", with_recipe!("a NumPy array", "pandas.DataFrame(numpy.load(path))")),
    (b"\xff\xfe\0\0", "UTF-32 text (save it as UTF-8)"),
];

const PAJEK: &str = through_networkx!("Pajek", "networkx.read_pajek(path)");
const SNDLIB: &str = "SNDlib (save its links as a table of source, target and capacity, with a \
                      column `directed` that is false)";
const WEB_PAGE: &str = "a web page (download the file itself, which a site may call raw)";
const DOT: &str = through_networkx!(
    "Graphviz DOT",
    "networkx.nx_pydot.read_dot(path)",
    ".replace(chr(34), '', regex=True)"
);

/// How other formats begin, in lower case, at the start of the file or after its opening comments.
#[rustfmt::skip]
const OPENINGS: [(&str, &str); 8] = [
    ("%%matrixmarket", through_networkx!("Matrix Market",
        "networkx.MultiDiGraph(scipy.io.mmread(path))")),
    ("*vertices", PAJEK),
    ("*network", PAJEK),
    ("?sndlib", SNDLIB),
    ("nodedef>", "GDF (open it in Gephi, and export it as GraphML)"),
    ("leda.graph", through_networkx!("LEDA", "networkx.read_leda(path)")),
    ("<!doctype html", WEB_PAGE),
    ("version https://git-lfs.", "a Git LFS pointer, not the file itself (run `git lfs pull`)"),
];

/// What stands in the first tag of other kinds of XML.
#[rustfmt::skip]
const ROOTS: [(&str, &str); 5] = [
    ("<gexf", through_networkx!("GEXF, which Gephi also exports as GraphML", "networkx.read_gexf(path)")),
    ("sndlib.zib.de", SNDLIB),
    ("/xgmml", "XGMML (open it in Cytoscape, and export it as GraphML)"),
    ("<osm", through_networkx!("OpenStreetMap XML", "osmnx.graph_from_xml(path, retain_all=True)")),
    ("<html", WEB_PAGE),
];

pub(crate) const LABELLED_MATRIX: &str = through_networkx!(
    "an adjacency matrix",
    "networkx.from_pandas_adjacency(pandas.read_csv(path, sep=None, engine='python', index_col=0)\
     .rename(str).fillna(0), networkx.DiGraph)"
);
pub(crate) const BARE_MATRIX: &str = through_networkx!(
    "an adjacency matrix",
    "networkx.DiGraph(pandas.read_csv(path, sep=None, engine='python', header=None).to_numpy())"
);
pub(crate) const GEOJSON: &str = with_recipe!(
    "GeoJSON",
    "pandas.DataFrame(it['properties'] for it in json.load(open(path, 'rb'))['features'])"
);
pub(crate) const ADJACENCY_DATA: &str = through_networkx!(
    "networkx's adjacency data",
    "networkx.adjacency_graph(json.load(open(path, 'rb')))"
);
pub(crate) const JSON_LINES: &str = with_recipe!(
    "JSON Lines",
    "pandas.read_json(path, lines=True, dtype=False, precise_float=True)"
);
pub(crate) const JSON_LISTS: &str = with_recipe!(
    "JSON whose links are lists",
    "pandas.DataFrame(json.load(open(path, 'rb')))"
);
pub(crate) const JSON_COLUMNS: &str = with_recipe!(
    "pandas' JSON by columns",
    "pandas.DataFrame(json.load(open(path, 'rb')))"
);
pub(crate) const JSON_SPLIT: &str = with_recipe!(
    "pandas' JSON with its columns apart",
    "pandas.DataFrame(**json.load(open(path, 'rb')))"
);
pub(crate) const JSON_INDEX: &str = with_recipe!(
    "pandas' JSON by index",
    "pandas.DataFrame(json.load(open(path, 'rb')).values())"
);
pub(crate) const JSON_TABLE: &str = with_recipe!(
    "pandas' JSON with a schema",
    "pandas.DataFrame(json.load(open(path, 'rb'))['data'])"
);

/// What a file is that begins with these bytes.
pub(super) fn by_signature(start: &[u8]) -> Option<&'static str> {
    let mut known = SIGNATURES.iter();
    Some(known.find(|(bytes, _)| start.starts_with(bytes))?.1)
}

/// The same for text. `code` is its `start` without the opening comments.
pub(super) fn by_opening(start: &str, code: &str) -> Option<&'static str> {
    let mut openings = OPENINGS.iter();
    let opening = openings.find(|(text, _)| opens(start, text) || opens(code, text));
    let root = start.starts_with('<').then(|| {
        let mut tags = start.split_inclusive('>').map(str::trim_start);
        let root = tags.find(|tag| tag.starts_with('<') && !tag[1..].starts_with(['?', '!']))?;
        let root = Some(root.to_ascii_lowercase()).filter(|root| !root.contains("graphml"))?;
        ROOTS.iter().find(|(part, _)| root.contains(part))
    });
    let known = opening.or(root.flatten()).map(|&(_, what)| what);
    known.or(is_dot(code).then_some(DOT))
}

pub(super) fn opens(text: &str, opening: &str) -> bool {
    let first = text.get(..opening.len());
    first.is_some_and(|first| first.eq_ignore_ascii_case(opening))
}

/// Whether the text opens with `graph {`, `strict digraph name {` or the like.
fn is_dot(code: &str) -> bool {
    let Some((heading, body)) = code.split_once('{') else {
        return false;
    };
    let mut words = heading
        .split_whitespace()
        .skip_while(|word| *word == "strict");
    let is_keyword = |word: &str| {
        ["graph", "digraph"]
            .iter()
            .any(|k| word.eq_ignore_ascii_case(k))
    };
    words.next().is_some_and(is_keyword)
        && (words.next().is_none_or(|name| name.starts_with('"')) || words.next().is_none())
        && !body.starts_with(['\'', '}'])
}
