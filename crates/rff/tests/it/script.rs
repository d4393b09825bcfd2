use std::fs;
use std::path::Path;

use gamearc_rff::script::{Options, Script, SyntaxError};
use gamearc_rff::{Builder, Error, Version, Warning};
use gamearc_samples::testing::damaged;

use crate::{Row, built, listing, row};

const SCRIPT: &str = concat!(
    "// Grüße\r\n",
    "RESOURCE \"Sub\\w?.*\", preload;\r\n",
    "resource \"gone\"; resource \"empty.\";\r\n",
    "%ifdef yes %ifdef no resource \"x\"; %else\r\n",
    " data \"dir\\longer_name.sfxx\" as kA = -2: 010, \"é\"; %endif\r\n",
    "%else #include \"missing\" %endif emit kB = 0x10;",
);

/// Runs `text` as a script in `folder`, on an empty archive.
fn run(text: &[u8], folder: &Path) -> Result<(Vec<Row>, Vec<Warning>), Error> {
    let options = Options::new().define("YES");
    let script = Script::parse(text, folder.join("A.RFS"), &options)?;
    let mut builder = Builder::new(Version::V301);
    let warnings = script.apply(&mut builder)?;
    Ok((listing(&built(builder)), warnings))
}

#[test]
fn dos_and_modern_text_give_the_same_archive() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("sub")).unwrap();
    for (name, data) in [
        ("sub/w2.kvx", "2"),
        ("sub/W", "0"),
        ("sub/w22.kvx", "no"),
        ("EMPTY", ""),
    ] {
        fs::write(folder.path().join(name), data).unwrap();
    }
    let expected = [
        row("W", None, 4, b"0"),
        row("W2.KVX", None, 4, b"2"),
        row(
            "LONGER_N.SFX",
            Some(u32::MAX - 1),
            1,
            b"\x0a\0\0\0\xc3\xa9\0",
        ),
    ];
    let utf16: Vec<u8> = format!("\u{feff}{SCRIPT}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for text in [
        [b"// \x81\n", SCRIPT.as_bytes(), b"\x1ajunk"].concat(),
        SCRIPT.replace('\n', "").into(),
        utf16,
    ] {
        let (entries, warnings) = run(&text, folder.path()).unwrap();
        assert_eq!(entries, expected);
        assert!(matches!(
            warnings[..],
            [
                Warning::MissingInput(..),
                Warning::EmptyInput(..),
                Warning::NameCut(..)
            ]
        ));
    }
    let refused = damaged(SCRIPT.as_bytes(), 2000)
        .filter(|text| run(text, folder.path()).is_err())
        .count();
    assert!((500..2000).contains(&refused), "{refused}");
}

#[test]
fn a_syntax_error_names_its_line() {
    for (text, line, token) in [
        ("\nresource \"A\"\n\nresource \"B\";", 2, "`;`"),
        ("\r\n\r\n/* no */", 3, "`//`"),
        ("load \"A\";", 1, "`resource`"),
        ("data \"A\": 0x100000000;", 1, "32-bit"),
        ("\n%ifdef A\n\n", 2, "`%endif`"),
        ("%else", 1, "`%ifdef`"),
        ("resource \"A;\n", 1, "quote"),
    ] {
        let error = run(text.as_bytes(), Path::new("")).unwrap_err();
        let Error::Script { at, cause, .. } = error else {
            panic!("{error:?}");
        };
        assert_eq!((at.file(), at.line()), (Path::new("A.RFS"), line));
        assert!(
            matches!(cause, SyntaxError::Unexpected { expected, .. } if expected.contains(token)),
            "{cause:?}"
        );
    }
}

#[test]
fn includes_end_just_above_the_limit_and_cannot_multiply() {
    let folder = tempfile::tempdir().unwrap();
    let open = |copies: usize, depth: usize, options: &Options| {
        for level in 0..depth {
            let text = format!("#include \"{}\"\n", level + 1).repeat(copies);
            fs::write(folder.path().join(level.to_string()), text).unwrap();
        }
        fs::write(folder.path().join(depth.to_string()), "").unwrap();
        Script::open(folder.path().join("0"), options)
    };
    assert!(open(1, 32, &Options::new()).is_ok());
    assert!(open(1, 33, &Options::new().include_depth(33)).is_ok());
    for (copies, depth) in [(1, 33), (2, 32)] {
        assert!(matches!(
            open(copies, depth, &Options::new()),
            Err(Error::Script {
                cause: SyntaxError::TooManyIncludes(32),
                ..
            })
        ));
    }
}

#[test]
fn a_lone_semicolon_is_no_statement() {
    let (entries, warnings) = run(b"; data \"A\": 1;\n;;", Path::new("")).unwrap();
    assert_eq!(entries, [row("A", None, 0, &[1, 0, 0, 0])]);
    assert_eq!(warnings, []);
}

#[test]
fn a_long_name_finds_its_own_file_or_else_the_one_that_dos_would_open() {
    let folder = tempfile::tempdir().unwrap();
    let voxels = folder.path().join("VOXELFIL");
    fs::create_dir(&voxels).unwrap();
    fs::write(voxels.join("longname.kvx"), "cut").unwrap();
    fs::write(voxels.join("LONGNAME2.KVX"), "whole").unwrap();
    let text = br#"
        resource "VoxelFiles\LONGNAMES.KVX" as 5;
        resource "VoxelFiles\LONGNAME2.KVX" as 6;"#;
    let (entries, warnings) = run(text, folder.path()).unwrap();
    let expected = [
        row("LONGNAME.KVX", Some(5), 1, b"cut"),
        row("LONGNAME.KVX", Some(6), 1, b"whole"),
    ];
    assert_eq!(entries, expected);
    assert!(matches!(
        warnings[..],
        [Warning::NameCut(..), Warning::NameCut(..)]
    ));
}

#[test]
fn a_base_is_searched_before_the_scripts_folder() {
    let base = tempfile::tempdir().unwrap();
    let beside = base.path().join("INST");
    fs::create_dir(&beside).unwrap();
    fs::write(base.path().join("BOTH"), "base").unwrap();
    fs::write(base.path().join("MORE.RFS"), r#"resource "OWN";"#).unwrap();
    fs::write(beside.join("BOTH"), "beside").unwrap();
    fs::write(beside.join("OWN"), "own").unwrap();
    let text = br#"resource "BOTH"; #include "MORE.RFS""#;
    let parse = |base: &Path| Script::parse(text, beside.join("A.RFS"), &Options::new().base(base));

    let mut builder = Builder::new(Version::V301);
    assert_eq!(parse(base.path()).unwrap().apply(&mut builder).unwrap(), []);
    let expected = [row("BOTH", None, 0, b"base"), row("OWN", None, 0, b"own")];
    assert_eq!(listing(&built(builder)), expected);

    let mistyped = parse(&base.path().join("nowhere")).unwrap_err();
    assert!(matches!(mistyped, Error::File(error) if error.path().ends_with("nowhere")));
}

#[test]
fn an_alpha_script_is_named() {
    let text = b"# it's \"art\r\nALIAS art\\b.qav 0x02\r\n";
    let error = run(text, Path::new("")).unwrap_err();
    let Error::Script { at, cause, .. } = error else {
        panic!("{error:?}");
    };
    assert_eq!((at.line(), cause), (2, SyntaxError::AlphaDialect));
}
