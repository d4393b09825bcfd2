//! Follows the tutorial at the top of each guide, exactly as it is written.
//!
//! | a block marked | is |
//! |---|---|
//! | `sh` | commands to run |
//! | `text` | lines that the commands before it must print |
//! | `json file=PATH`, `text file=PATH` | a file to write |
//! | `json contained-in=PATH` | text that a file must have |
//! | `diff` | a path after `---`, a line to replace after `-`, and the new line after `+` |

use std::path::Path;
use std::process::Command;
use std::{env, fs};

struct Block<'a> {
    info: &'a str,
    body: &'a str,
}

/// The fenced blocks of the guide's first section, which must be its tutorial.
fn blocks(guide: &str) -> Vec<Block<'_>> {
    let section = guide.split("\n## ").nth(1).unwrap();
    assert!(section.starts_with("Tutorial"));
    let fenced = section.split("```").skip(1).step_by(2);
    let split = fenced.map(|block| block.split_once('\n').unwrap());
    split.map(|(info, body)| Block { info, body }).collect()
}

/// Runs a `cargo run` line with the example that `cargo test` has built, and returns what it prints.
fn run(folder: &Path, line: &str) -> String {
    let line = line.strip_prefix("cargo run --release --example ").unwrap();
    let (name, arguments) = line.split_once(" -- ").unwrap();
    // This test is in `deps`, which is beside `examples`.
    let this_test = env::current_exe().unwrap();
    let examples = this_test.parent().unwrap().with_file_name("examples");
    let mut command = Command::new(examples.join(name));
    command.args(arguments.split(' ')).current_dir(folder);
    let output = command.output().unwrap();
    assert!(output.status.success(), "{line}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn apply_diff(folder: &Path, diff: &str) {
    let lines: Vec<_> = diff.lines().collect();
    let [path, old, new] = lines[..] else {
        panic!("a diff has three lines: {diff}");
    };
    let path = folder.join(path.strip_prefix("--- ").unwrap());
    let text = fs::read_to_string(&path).unwrap();
    assert!(text.contains(&old[1..]), "{old}");
    fs::write(path, text.replacen(&old[1..], &new[1..], 1)).unwrap();
}

/// Tabs become spaces, and Windows's separators become slashes.
fn normalised(text: &str) -> String {
    let words: Vec<_> = text.split_whitespace().collect();
    words.join(" ").replace('\\', "/")
}

fn follow(guide: &str) {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let guide = guide.replace("\r\n", "\n");
    let mut printed = String::new();
    let mut checks = 0;
    for Block { info, body } in blocks(&guide) {
        let attribute = info
            .split_once(' ')
            .and_then(|(_, rest)| rest.split_once('='));
        match (info, attribute) {
            ("sh", _) => printed = body.lines().map(|line| run(folder, line)).collect(),
            ("diff", _) => apply_diff(folder, body),
            ("text", _) => {
                for line in body.lines() {
                    assert!(
                        normalised(&printed).contains(&normalised(line)),
                        "{line}\n{printed}"
                    );
                    checks += 1;
                }
            }
            (_, Some(("file", path))) => {
                let path = folder.join(path);
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, body).unwrap();
            }
            (_, Some(("contained-in", path))) => {
                assert!(
                    fs::read_to_string(folder.join(path))
                        .unwrap()
                        .contains(body)
                );
            }
            _ => panic!("unknown kind of block: {info}"),
        }
    }
    assert!(checks > 0);
}

#[test]
fn the_enshrouded_tutorial_works() {
    follow(include_str!("../../docs/guides/enshrouded.md"));
}

#[test]
fn the_blood_tutorial_works() {
    follow(include_str!("../../docs/guides/blood.md"));
}

#[test]
fn the_kings_field_tutorial_works() {
    follow(include_str!("../../docs/guides/kings-field.md"));
}
