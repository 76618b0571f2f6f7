use crate::support::*;

const TABLE: &str = "from,to\nZürich,Genève\n";
const ARC: &str = "Zürich>Genève inf 1";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn unicode_is_read_with_or_without_a_mark() {
    for text in [TABLE.to_owned(), format!("\u{feff}{TABLE}")] {
        let wide = [u16::to_le_bytes, u16::to_be_bytes].map(|order| utf16(&text, order));
        for file in wide.into_iter().chain([text.into_bytes()]) {
            let network = read(file);
            assert_eq!(
                (arcs(&network), warnings(&network)),
                (ARC.into(), String::new())
            );
        }
    }
}

#[test]
fn windows_1252_is_read_with_a_warning() {
    let network = read(b"from,to\nZ\xfcrich,Gen\xe8ve\n");
    assert_eq!(arcs(&network), ARC);
    assert!(warnings(&network).contains("--encoding"));
    assert_eq!(arcs(&read(b"from,to\na,Caf\xe9")), "a>Café inf 1");
}

#[test]
fn other_code_pages_need_the_option() {
    let moscow = b"from,to\na,\xcc\xee\xf1\xea\xe2\xe0\n";
    refused(moscow, &["line 2", "--encoding"]);
    let cyrillic = options().with_encoding("cp1251".parse().unwrap());
    assert_eq!(arcs(&read_with(moscow, &cyrillic)), "a>Москва inf 1");
}

#[test]
fn mixed_encodings_are_refused_since_they_would_split_a_node() {
    refused(
        b"from,to\na,Z\xc3\xbcrich\nZ\xfcrich,b\n",
        &["line 3", "--encoding"],
    );
    refused(
        b"from,to\na,Z\xfcrich\nZ\xc3\xbcrich,b\n",
        &["line 3", "--encoding"],
    );
}

#[test]
fn an_xml_declaration_names_the_encoding() {
    let file =
        b"<?xml version='1.0' encoding='ISO-8859-2'?><graphml><graph edgedefault='directed'>\
                 <edge source='\xa3\xf3d\xbc' target='b'/></graph></graphml>";
    assert_eq!(arcs(&read(file)), "Łódź>b inf 1");
}

#[test]
fn gzip_is_read_to_its_end_and_checked() {
    let members = [gzipped("from,to\na,b\n"), gzipped("b,c\n")].concat();
    assert_eq!(arcs(&read(&members)), "a>b inf 1; b>c inf 1");
    refused(&members[..members.len() - 3], &["gzip"]);
}
