//! Runs the Rust code in the README and the docs. The tests of `gmcp-cli` run their commands.

#[cfg(doctest)]
#[doc = include_str!("../../../docs/embedding.md")]
struct Embedding;

/// The README's lines, which name a file from the root of the repository.
#[test]
fn the_readme_goes_from_a_file_to_an_answer() -> gmcp::Result<()> {
    macro_rules! run_and_quote {
        ($($code:tt)*) => {{
            $($code)*
            stringify!($($code)*)
        }};
    }
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../..")).unwrap();
    let code = run_and_quote! {
        let router = gmcp::Router::open("examples/canal.csv")?;
        let answer = router.solve("dam", "farm")?;
        assert_eq!(answer.delivered(), 48.6);
    };
    let blocks = include_str!("../../../README.md").split("```rust").skip(1);
    let blocks = blocks.filter_map(|rest| rest.split("```").next());
    let words = |code: &str| code.split_whitespace().collect::<String>();
    assert_eq!(Vec::from_iter(blocks.map(words)), [words(code)]);
    Ok(())
}
