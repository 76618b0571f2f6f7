use crate::solving::assert_solver;
use crate::{CANAL, Folder};

#[test]
fn both_algorithms_run_on_a_device() {
    assert!(Folder::new().text("devices").contains("← default"));
    assert_solver("--device opencl");
    assert_solver("--device opencl --algorithm 1 --device-number 0");
    let folder = Folder::new().with("q.csv", "from,to\ndam,farm\nfarm,dam\npipe,farm\n");
    let batch = "batch canal.csv --queries q.csv";
    assert_eq!(
        folder.text(&format!("{batch} --device opencl")),
        folder.text(batch)
    );
    let flags = "--device opencl --device-number 99";
    Folder::new().assert_error(&format!("solve {CANAL} {flags}"), &["gmcp devices"]);
}

#[test]
#[cfg(target_os = "linux")]
fn no_platform_is_an_error_that_says_what_to_install() {
    let folder = Folder::new();
    for arguments in ["devices", &format!("solve {CANAL} --device opencl")] {
        let mut command = folder.command(arguments);
        let run = crate::Run::of(command.env("OCL_ICD_VENDORS", folder.path(""))).expect(2);
        assert!(run.stderr.contains("pocl"), "{}", run.stderr);
    }
}
