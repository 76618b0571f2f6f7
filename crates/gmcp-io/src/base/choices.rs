//! The values of options, each spelled as on the command line.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::escape::quoted;

/// A text that names none of an option's values.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{} is not one of: {expected}", quoted(.given))]
pub struct UnknownChoice {
    given: String,
    expected: String,
}

/// An enum whose first spelling of each variant is displayed, and all of which are parsed.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident {
        $($(#[$variant_doc:meta])* $variant:ident = $spelling:literal $(| $alias:literal)*,)+
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* $variant,)+
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self {
                    $(Self::$variant => $spelling,)+
                })
            }
        }

        impl FromStr for $name {
            type Err = UnknownChoice;

            fn from_str(text: &str) -> Result<Self, UnknownChoice> {
                match text.to_ascii_lowercase().as_str() {
                    $($spelling $(| $alias)* => Ok(Self::$variant),)+
                    _ => Err(UnknownChoice {
                        given: text.to_owned(),
                        expected: [$($spelling),+].join(", "),
                    }),
                }
            }
        }
    };
}

choice! {
    /// A file format.
    Format {
        /// A table. It is written with commas, and read with any [`Delimiter`].
        Csv = "csv",
        /// A table. It is written with tabs, and read with any [`Delimiter`].
        Tsv = "tsv" | "tab",
        /// GraphML.
        GraphMl = "graphml" | "xml",
        /// The node-link JSON of networkx.
        Json = "json",
        /// DIMACS max-flow, with an optional factor after each capacity.
        Dimacs = "dimacs" | "max",
        /// The binary format, which is the fastest and keeps everything.
        Gmcp = "gmcp",
        /// GML. It is only read.
        Gml = "gml",
        /// A network of the Transportation Networks collection. It is only read.
        Tntp = "tntp",
        /// The edge list of networkx, with a dictionary after each link's ends. It is only read.
        Networkx = "networkx",
        /// An Excel workbook. It is only read, and needs the feature `excel`.
        Excel = "xlsx" | "xlsm" | "excel",
        /// A Rust module of `static` arrays in `f64`. It is only written.
        Rust = "rust" | "rs",
        /// The same in `f32`.
        RustF32 = "rust-f32",
        /// A MATPOWER case. It is only read.
        Matpower = "matpower",
    }
}

choice! {
    /// What separates the cells of a table.
    Delimiter {
        /// `,`
        Comma = "comma" | ",",
        /// `;`
        Semicolon = "semicolon" | ";",
        /// One tab.
        Tab = "tab" | "\t" | "\\t",
        /// `|`
        Pipe = "pipe" | "|",
        /// Any run of spaces and tabs.
        Space = "space" | " ",
    }
}

choice! {
    /// What comes before the fraction of a number. The other mark may group thousands.
    DecimalMark {
        /// `1,234.5`
        Point = "point" | "." | "dot",
        /// `1.234,5`
        Comma = "comma" | ",",
    }
}

choice! {
    /// Whether a table has a row of column names.
    Header {
        /// It has one.
        Present = "yes" | "present" | "true",
        /// Its first row is an arc.
        Absent = "no" | "absent" | "false" | "none",
    }
}

choice! {
    /// Which ways a link can be used.
    Direction {
        /// From its first node to its second, unless the file says that it is undirected.
        AsGiven = "as-given",
        /// Both ways: it becomes two arcs that share an input index.
        Undirected = "undirected",
    }
}

choice! {
    /// How the links of a JSON file refer to their nodes.
    LinkEnds {
        /// By their ids.
        Ids = "ids",
        /// By their places in the list of nodes, from 0.
        Places = "places",
    }
}

impl Format {
    /// Whether networks can be written in this format.
    pub fn is_writable(self) -> bool {
        !matches!(
            self,
            Self::Gml | Self::Tntp | Self::Networkx | Self::Excel | Self::Matpower
        )
    }

    /// The format that a path's extension names, in any letter case and before any `.gz`.
    ///
    /// ```
    /// use gmcp_io::Format;
    ///
    /// assert_eq!(Format::from_path("roads.MAX.gz"), Some(Format::Dimacs));
    /// assert_eq!(Format::from_path("roads.txt"), None);
    /// ```
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let mut path = path.as_ref();
        if names_gzip(path) {
            path = Path::new(path.file_stem()?);
        }
        path.extension()?.to_str()?.parse().ok()
    }
}

pub(crate) fn names_gzip(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

impl Delimiter {
    pub(crate) fn byte(self) -> u8 {
        match self {
            Self::Comma => b',',
            Self::Semicolon => b';',
            Self::Tab => b'\t',
            Self::Pipe => b'|',
            Self::Space => b' ',
        }
    }
}

impl DecimalMark {
    pub(crate) fn byte(self) -> u8 {
        match self {
            Self::Point => b'.',
            Self::Comma => b',',
        }
    }
}

/// A text encoding, parsed from any label of the WHATWG Encoding Standard.
///
/// ```
/// let encoding: gmcp_io::Encoding = "cp1251".parse()?;
/// assert_eq!(encoding.to_string(), "windows-1251");
/// # Ok::<(), gmcp_io::UnknownChoice>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0.name())
    }
}

impl FromStr for Encoding {
    type Err = UnknownChoice;

    fn from_str(text: &str) -> Result<Self, UnknownChoice> {
        let lowercase = text.to_ascii_lowercase();
        // Python's names, which the standard lacks.
        let label = match lowercase.as_str() {
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "latin-1" => "latin1",
            "utf16" => "utf-16",
            label => label,
        };
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
            .map(Self)
            .ok_or_else(|| UnknownChoice {
                given: text.to_owned(),
                expected: "utf-8, utf-16le, utf-16be, windows-1252, gbk, shift_jis, ...".into(),
            })
    }
}
