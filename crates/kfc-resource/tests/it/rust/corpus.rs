//! Compiles the source for the corpus's types, and runs its documents through it.
//!
//! It calls `rustc` with the libraries that Cargo built for this test. A Cargo project would build
//! them all again. Serde's derived code for a thousand types is slow to compile, so the two builds
//! of the game share the types that are equal, and two programs are compiled side by side.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::env::consts::EXE_SUFFIX;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs, thread};

use gamearc_kfc_resource::{Document, Registry};
use gamearc_samples::testing::{corpus, files_in};

/// The start of the program. Its `main` calls `check` for each document.
const PRELUDE: &str = r#"
extern crate self as gamearc;
pub use gamearc_kfc_resource as kfc_resource;
use kfc_resource::{Document, Registry};

pub fn check<T: serde::Serialize + serde::de::DeserializeOwned>(types: &Registry, path: &str) {
    let (header, bytes) = Document::open(path).unwrap().encode(types).unwrap();
    let value: T = header.ty.view(&bytes).unwrap().deserialize().expect(path);
    assert!(header.ty.serialize(&value).expect(path) == bytes, "{path}");
    println!("{path}");
}
"#;

/// The folder of this test's executable, where Cargo also puts the libraries.
fn libraries() -> PathBuf {
    env::current_exe().unwrap().parent().unwrap().to_owned()
}

/// The builds of a crate in that folder, the newest first, each as an argument for `rustc`.
fn builds_of(name: &str) -> Vec<String> {
    let prefix = format!("lib{name}-");
    let mut files = files_in(&libraries(), "rlib");
    files.retain(|file| {
        file.file_name()
            .unwrap()
            .to_str()
            .unwrap()
            .starts_with(&prefix)
    });
    files.sort_by_key(|file| file.metadata().unwrap().modified().unwrap());
    let argument = |file: &PathBuf| format!("--extern={name}={}", file.display());
    files.iter().rev().map(argument).collect()
}

fn rustc(source: &Path, arguments: &[String]) -> Output {
    let mut command = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
    command.arg(source).args(arguments);
    command.args(["--edition=2024", "-Dwarnings"]);
    // These leave out much of the code that would be generated.
    command.args(["-Cpanic=abort", "-Cdebug-assertions=off"]);
    command.arg("--out-dir").arg(source.parent().unwrap());
    command.arg(format!("-Ldependency={}", libraries().display()));
    command.output().unwrap()
}

/// The arguments for a build of this crate and for the build of serde that it uses.
fn matching_builds(folder: &Path) -> [String; 2] {
    let probe = folder.join("probe.rs");
    let source = format!("{PRELUDE} #[derive(serde::Serialize)] pub struct Probe;");
    fs::write(&probe, format!("#![crate_type = \"lib\"] {source}")).unwrap();
    for ours in builds_of("gamearc_kfc_resource") {
        for serde in builds_of("serde") {
            let pair = [ours.clone(), serde];
            if rustc(&probe, &pair).status.success() {
                return pair;
            }
        }
    }
    panic!("no usable libraries in {}", libraries().display());
}

/// One build's types, and the files of its documents by the names of their types.
struct Build {
    types_file: PathBuf,
    types: Registry,
    documents: BTreeMap<String, Vec<PathBuf>>,
}

impl Build {
    fn of(year: u32) -> Self {
        let types_file = corpus().join(format!("kfc/types-{year}.json"));
        let types = Registry::open(&types_file).unwrap();
        let mut documents = BTreeMap::<_, Vec<_>>::new();
        for file in files_in(&corpus().join(format!("kfc/documents-{year}")), "json") {
            let (header, _) = Document::open(&file).unwrap().encode(&types).unwrap();
            let its_files = documents.entry(header.ty.to_string()).or_default();
            its_files.push(file);
        }
        Self {
            types_file,
            types,
            documents,
        }
    }

    /// The source for those of `roots` that it has documents of.
    fn source(&self, roots: &[&str]) -> String {
        let mut roots = roots.to_vec();
        roots.retain(|root| self.documents.contains_key(*root));
        self.types.to_rust(&roots).unwrap()
    }

    /// The statements that check its documents of `roots`, whose structs are in `module`.
    fn checks(&self, roots: &[&str], module: &str) -> String {
        let source = self.source(roots);
        let types_file = self.types_file.to_str().unwrap();
        let mut code = format!("let types = Registry::open({types_file:?}).unwrap();\n");
        for (root, files) in &self.documents {
            if !roots.contains(&root.as_str()) {
                continue;
            }
            let (_, declaration) = source.split_once(&format!("\n/// `{root}`\n")).unwrap();
            let name = declared_name(declaration).unwrap();
            for file in files.iter().map(|file| file.to_str().unwrap()) {
                writeln!(code, "check::<{module}::{name}>(&types, {file:?});").unwrap();
            }
        }
        code
    }
}

fn identifiers(code: &str) -> impl Iterator<Item = &str> {
    code.split(|letter: char| !letter.is_ascii_alphanumeric())
}

/// The name of the first struct or enum in `code`.
fn declared_name(code: &str) -> Option<&str> {
    let (_, from_keyword) = code.split_once("\npub ")?;
    identifiers(from_keyword).nth(1)
}

/// `old`, with an import in place of each declaration that `new` has too, with equal contents.
fn without_repeats(old: &str, new: &str) -> String {
    let in_new: HashSet<_> = new.trim_end().split("\n\n").collect();
    let blocks: Vec<_> = old.trim_end().split("\n\n").collect();
    let mut different = HashSet::new();
    loop {
        let differs = |block: &&&str| {
            !in_new.contains(**block) || identifiers(block).any(|name| different.contains(name))
        };
        let differing = blocks.iter().filter(differs);
        let names: HashSet<_> = differing.filter_map(|block| declared_name(block)).collect();
        if names == different {
            break;
        }
        different = names;
    }
    let shortened = blocks.iter().map(|&block| match declared_name(block) {
        Some(name) if !different.contains(name) => {
            format!("#[allow(unused_imports)] pub use crate::new::{name};")
        }
        // A declaration that is left out may be the only user of an import.
        _ => block.replace("use ", "#[allow(unused_imports)] use "),
    });
    shortened.collect::<Vec<_>>().join("\n")
}

/// Compiles and runs the program for the documents of `roots`, and returns how many it checked.
fn run_program([old, new]: &[Build; 2], roots: &[&str], libraries: &[String]) -> usize {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let new_source = new.source(roots);
    let old_source = without_repeats(&old.source(roots), &new_source);
    let checks = old.checks(roots, "old") + &new.checks(roots, "new");
    let main = format!("{PRELUDE} mod old; mod new; fn main() {{ {checks} }}");
    fs::write(folder.join("old.rs"), old_source).unwrap();
    fs::write(folder.join("new.rs"), new_source).unwrap();
    fs::write(folder.join("main.rs"), main).unwrap();

    let compiled = rustc(&folder.join("main.rs"), libraries);
    let messages = String::from_utf8_lossy(&compiled.stderr);
    assert!(compiled.status.success(), "{messages}");
    let program = folder.join(format!("main{EXE_SUFFIX}"));
    let run = Command::new(program).output().unwrap();
    let messages = String::from_utf8_lossy(&run.stderr);
    assert!(run.status.success(), "{messages}");
    String::from_utf8_lossy(&run.stdout).lines().count()
}

/// The types of all documents, in two groups whose sources have about the same length.
fn halves(builds: &[Build; 2]) -> [Vec<&str>; 2] {
    let source_len = |roots: &[&str]| builds[1].source(roots).len();
    let roots = builds.iter().flat_map(|build| build.documents.keys());
    let mut roots = Vec::from_iter(roots.map(String::as_str).collect::<BTreeSet<_>>());
    roots.sort_by_cached_key(|root| Reverse(source_len(&[root])));
    let mut halves = [Vec::new(), Vec::new()];
    for root in roots {
        let shorter = halves.iter_mut().min_by_key(|half| source_len(half));
        shorter.unwrap().push(root);
    }
    halves
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn every_document_keeps_its_bytes_in_the_generated_structs() {
    let libraries = matching_builds(tempfile::tempdir().unwrap().path());
    let builds = [2025, 2026].map(Build::of);
    let [first, second] = halves(&builds);
    let checked = thread::scope(|scope| {
        let other = scope.spawn(|| run_program(&builds, &first, &libraries));
        run_program(&builds, &second, &libraries) + other.join().unwrap()
    });
    let documents = builds.iter().flat_map(|build| build.documents.values());
    assert_eq!(checked, documents.flatten().count());
    assert_ne!(checked, 0);
}
