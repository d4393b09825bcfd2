//! The WebAssembly half of the web example. It holds the open archives, and answers the page's
//! requests with JSON.

mod enshrouded;
mod host;
mod open;
mod preview;
mod rows;
mod tree;

use std::cell::RefCell;

use serde::Deserialize;
use serde_json::{Value, json};

use host::{Blob, File};
use rows::{Filter, Rows};
use tree::{Address, Tree};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Everything that the page can ask for.
#[derive(Deserialize)]
#[serde(tag = "command", rename_all = "camelCase")]
enum Request {
    /// Adds archives to the tree, or previews a mod.
    Open { files: Vec<File> },
    /// Chooses which entries are rows, and counts them.
    Layout(Filter),
    /// Describes some of those rows.
    Rows { start: usize, count: usize },
    /// Decodes an entry.
    Preview { address: Address },
    /// Gives the bytes of an entry.
    Payload { address: Address },
    /// Replaces an entry, and gives the bytes of the new archive.
    Replace { address: Address, files: [File; 1] },
}

#[derive(Default)]
struct State {
    tree: Tree,
    rows: Rows,
}

thread_local! {
    static STATE: RefCell<State> = RefCell::default();
}

fn answer(request: &[u8]) -> Result<Value> {
    let request = serde_json::from_slice(request)?;
    STATE.with_borrow_mut(|state| state.answer(request))
}

impl State {
    fn answer(&mut self, request: Request) -> Result<Value> {
        let Self { tree, rows } = self;
        Ok(match request {
            Request::Open { files } => json!(open::open(tree, &files)),
            Request::Layout(filter) => {
                *rows = Rows::new(tree, &filter);
                rows.summary(&filter)
            }
            Request::Rows { start, count } => json!(rows.describe(tree, start, count)),
            Request::Preview { address } => preview::preview(&tree.find(&address)?),
            Request::Payload { address } => {
                let found = tree.find(&address)?;
                let (archive, entry) = found.entry().ok_or("this is not an entry")?;
                json!(Blob::new(&archive.payload(entry)?))
            }
            Request::Replace { address, files } => {
                let [file] = files;
                let replaced = tree.replace(&address, &file.read_all()?);
                json!(replaced.map_err(|cause| format!("Nothing was replaced: {cause}"))?)
            }
        })
    }
}
