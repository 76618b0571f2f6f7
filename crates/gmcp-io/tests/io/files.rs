use std::{fs, io};

use gmcp_io::{Format, ReadErrorKind, WriteError, write_atomically};
use tempfile::tempdir;

use crate::support::*;

const TABLE: &str = "from,to,capacity,factor\nsource,sink,5,0.5\n\"#7\",source,2,1\n";

#[test]
fn the_extension_chooses_the_format_and_compression() {
    let (folder, network) = (tempdir().unwrap(), read(TABLE));
    for (extension, format) in ["csv", "TSV", "graphml", "json", "max", "gmcp"]
        .iter()
        .zip(FORMATS)
    {
        let [plain, packed] =
            ["", ".gz"].map(|gz| folder.path().join(format!("a.{extension}{gz}")));
        for path in [&plain, &packed] {
            let (mut written, mut consumed) = ((0, 0), (0, None));
            gmcp_io::write_with_progress(&network, path, None, |n, of| written = (n, of)).unwrap();
            let copy = gmcp_io::read_with_progress(path, &options(), |n, of| consumed = (n, of));
            assert_eq!(arcs(&copy.unwrap()), arcs(&network));
            let size = fs::metadata(path).unwrap().len();
            assert_eq!((written, consumed), ((2, 2), (size, Some(size))));
        }
        assert_eq!(fs::read(plain).unwrap(), written(&network, format));
        assert_eq!(fs::read(packed).unwrap()[..2], [0x1f, 0x8b]);
    }
    let unknown = gmcp_io::write(&network, folder.path().join("a.txt"), None);
    assert!(matches!(unknown, Err(WriteError::UnknownFormat { .. })));
}

#[test]
fn content_outranks_a_wrong_extension() {
    let (folder, network) = (tempdir().unwrap(), read(TABLE));
    let path = folder.path().join("a.csv");
    for format in FORMATS {
        gmcp_io::write(&network, &path, Some(format)).unwrap();
        assert_eq!(
            arcs(&gmcp_io::read(&path, &options()).unwrap()),
            arcs(&network)
        );
    }
    refused_with(TABLE, &options().with_format(Format::Json), &["JSON"]);
}

#[test]
fn a_missing_file_is_named() {
    let error = gmcp_io::read("no/such.csv", &options()).unwrap_err();
    assert!(matches!(error.kind(), ReadErrorKind::Io(_)));
    assert!(error.to_string().starts_with("no/such.csv: "));
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("a");
    fs::write(&path, "old").unwrap();
    let result = write_atomically(&path, |out| {
        out.write_all(&[0; 200_000])?;
        Err(io::ErrorKind::StorageFull.into())
    });
    assert!(matches!(result, Err(WriteError::Io { .. })));
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempdir().unwrap();
    let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
    symlink("file", &link).unwrap();
    write_atomically(&link, |out| write!(out, "one")).unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    write_atomically(&link, |out| write!(out, "two")).unwrap();
    assert!(link.is_symlink());
    assert_eq!(
        fs::metadata(&file).unwrap().permissions().mode() & 0o777,
        0o640
    );

    fs::set_permissions(&file, fs::Permissions::from_mode(0o440)).unwrap();
    assert!(write_atomically(&link, |out| write!(out, "three")).is_err());
    assert_eq!(fs::read(&file).unwrap(), b"two");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_device_is_an_error_and_a_closed_pipe_is_not() {
    use std::os::fd::AsRawFd;
    let error = write_atomically("/dev/full", |out| write!(out, "x")).unwrap_err();
    assert!(
        matches!(error, WriteError::Io { error, .. } if error.kind() == io::ErrorKind::StorageFull)
    );

    let (reader, writer) = io::pipe().unwrap();
    let closed = write_atomically(format!("/dev/fd/{}", writer.as_raw_fd()), |out| {
        drop(reader);
        write!(out, "x")
    });
    assert!(closed.is_ok());
}

fn pairs(queries: &str) -> Result<String, String> {
    let (folder, network) = (tempdir().unwrap(), read(TABLE));
    let path = folder.path().join("queries.csv");
    fs::write(&path, queries).unwrap();
    let pairs = gmcp_io::read_pairs(path, &network, &gmcp_io::ReadOptions::new())
        .map_err(|error| error.to_string())?;
    let names = pairs
        .pairs()
        .iter()
        .map(|&(s, t)| format!("{}>{}", network.name(s), network.name(t)));
    Ok(Vec::from_iter(names).join(" "))
}

#[test]
fn queries_are_read_in_order_from_any_table() {
    for queries in [
        "from,to\nsource,sink\n\"#7\",sink\n",
        "\u{feff}Queries\n\nTo;From;delivered\r\nsink;source;1\r\n# note\r\nsink;#7;2",
        "source sink\n\"#7\" sink\n",
    ] {
        assert_eq!(
            pairs(queries).as_deref(),
            Ok("source>sink #7>sink"),
            "{queries}"
        );
    }
    assert_eq!(pairs("from,to\n").as_deref(), Ok(""));
}

#[test]
fn no_query_is_skipped() {
    for (queries, part) in [
        (
            "from,to\nsink,sink\nsink,sourc\n",
            "line 3, column `to`: there is no node `sourc`; did you mean `source`",
        ),
        ("from,to\n#7,sink\n", "line 2: this could be a comment"),
        ("#7,sink\nsink,sink\n", "could be a comment"),
        ("sink\nsink,sink\nsink,sink\n", "line 1"),
        ("from,to\nsink\n", "line 2"),
        ("sink,sink\nfrom,to\n", "line 1"),
    ] {
        let message = pairs(queries).unwrap_err();
        assert!(message.contains(part), "{message}");
    }
    let queries = "sink,sink\nsource,sink\n";
    assert_eq!(pairs(queries).as_deref(), Ok("sink>sink source>sink"));
}

#[test]
fn a_format_that_is_only_read_is_not_written() {
    let (folder, network) = (tempdir().unwrap(), read(TABLE));
    let by_extension = gmcp_io::write(&network, folder.path().join("a.gml"), None);
    assert!(matches!(
        by_extension,
        Err(WriteError::UnknownFormat { .. })
    ));
    assert!(gmcp_io::write(&network, folder.path().join("a"), Some(Format::Excel)).is_err());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}
