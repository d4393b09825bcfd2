//! Reads archives from bytes, for `check.mjs`. It needs no JavaScript glue and imports nothing.

use std::error::Error;
use std::fmt::Write;
use std::sync::Mutex;

use gamearc::kfc_game::Game;
use gamearc::{Job, kfc, rff};

/// What the host has handed over: a name, its file, the next name, and so on.
static BUFFERS: Mutex<Vec<Vec<u8>>> = Mutex::new(Vec::new());

/// Makes room for `len` bytes, which the host then fills.
#[unsafe(no_mangle)]
pub extern "C" fn next_buffer(len: usize) -> *mut u8 {
    let mut buffer = vec![0; len];
    let start = buffer.as_mut_ptr();
    BUFFERS.lock().unwrap().push(buffer);
    start
}

/// Reads the files, and returns what it found as text that ends in a zero.
#[unsafe(no_mangle)]
pub extern "C" fn report() -> *const u8 {
    let mut buffers = std::mem::take(&mut *BUFFERS.lock().unwrap()).into_iter();
    let mut files = Vec::new();
    while let (Some(name), Some(bytes)) = (buffers.next(), buffers.next()) {
        files.push((String::from_utf8_lossy(&name).into_owned(), bytes));
    }
    let mut text = String::new();
    if let Err(error) = read(files, &mut text) {
        text += &format!("error: {error}\n");
    }
    (text + "\0").leak().as_ptr()
}

fn read(files: Vec<(String, Vec<u8>)>, out: &mut String) -> Result<(), Box<dyn Error>> {
    for (name, bytes) in &files {
        if name.ends_with(".RFF") || name.ends_with(".T") {
            describe(name, &gamearc::open_bytes(name, bytes.as_slice())?, out)?;
        }
    }
    let archive = kfc::Archive::from_files(files, kfc::Options::new())?;
    let game = Game::from_archive(archive.reopen()?)?;
    describe(
        "enshrouded.kfc",
        &gamearc::Archive::Kfc(archive.into()),
        out,
    )?;

    let item = game.ids("ItemInfo")?.next().ok_or("there is no item")?;
    let name = game.resource(&item)?.get("debugName")?.as_str()?.to_owned();
    let lines = game.unpack_lines(std::io::sink(), None, &Job::new().threads(2))?;
    writeln!(out, "{name}, and {} lines of JSON", lines.written)?;

    let script = b"data \"A.TXT\": 1, 2, 3;";
    let script = rff::script::Script::parse(script, "A.RFS", &rff::script::Options::new())?;
    script.apply(&mut rff::Builder::new(rff::Version::V301))?;
    Ok(writeln!(out, "a script ran")?)
}

/// Verifies `archive`, and names its first entry with its bytes.
fn describe(
    name: &str,
    archive: &gamearc::Archive,
    out: &mut String,
) -> Result<(), Box<dyn Error>> {
    if let Some(fault) = archive.verify(&Job::new()).report.faults().first() {
        return Err(fault.clone().into());
    }
    let entry = archive.entries().next().ok_or("there is no entry")?;
    let bytes = archive.read(&entry)?;
    Ok(writeln!(out, "{name}\t{}\t{bytes:?}", entry.name())?)
}
