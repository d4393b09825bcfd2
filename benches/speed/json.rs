//! Resources to and from JSON, beside `serde_json` and its tree.

use std::hint::black_box;
use std::path::Path;

use gamearc::Job;
use gamearc::kfc::ResourceId;
use gamearc::kfc_game::Game;
use gamearc::kfc_resource::{Document, JsonStyle};
use serde_json::Value;

use crate::ratios::{Ratios, Target, timed};

/// The trees of the whole game would take over 10 GB, so every 24th resource stands for it.
const STEP: usize = 24;
/// One resource above this would outweigh all the others.
const LARGEST: usize = 1 << 20;

struct Resource {
    id: ResourceId,
    bytes: Vec<u8>,
}

pub fn both_ways(ratios: &mut Ratios, game: &Path) {
    let game = Game::open(game).unwrap();
    let archive = game.archive();
    let chosen = archive.index().resources().step_by(STEP);
    let mut resources = archive.par_walk(chosen, &Job::new(), |resource, bytes| {
        Some(Resource {
            id: resource.id(),
            bytes: bytes.unwrap().to_vec(),
        })
    });
    resources.retain(|resource| resource.bytes.len() <= LARGEST);
    rows(ratios, &game, &resources, "");

    // Byte arrays are most of a game and our best case, so the rest is also shown by itself.
    resources.retain(|resource| !is_byte_array(&game, resource));
    rows(ratios, &game, &resources, ", without byte arrays");
}

/// Whether the bulk of a resource, which in the sample is its first field, is bytes.
fn is_byte_array(game: &Game, resource: &Resource) -> bool {
    let ty = game.type_of(resource.id.type_hash()).unwrap();
    let bulk = ty.fields().next().unwrap();
    let element = bulk.ty.inner();
    element.is_some_and(|element| element.def().size == 1)
}

fn rows(ratios: &mut Ratios, game: &Game, resources: &[Resource], suffix: &str) {
    let mut texts = Vec::new();
    let mut text = Vec::new();
    for resource in resources {
        print(game, resource, &mut text);
        assert!(encode(game, &text) == resource.bytes);
        texts.push(text.clone());
    }
    printing(ratios, game, resources, &texts, suffix);

    let parse_tree = |text: &Vec<u8>| timed(|| tree_of(text));
    let parse_resource = |text: &Vec<u8>| timed(|| encode(game, text));
    ratios.compare(
        &format!("JSON to resource{suffix}"),
        Target::TheTime(0.4),
        || texts.iter().map(parse_tree).sum(),
        || texts.iter().map(parse_resource).sum(),
    );
}

/// Each side prints into a buffer that it reuses.
fn printing(
    ratios: &mut Ratios,
    game: &Game,
    resources: &[Resource],
    texts: &[Vec<u8>],
    suffix: &str,
) {
    let trees: Vec<_> = texts.iter().map(|text| tree_of(text)).collect();
    let mut theirs = Vec::new();
    let mut print_trees = || {
        for tree in &trees {
            theirs.clear();
            serde_json::to_writer_pretty(black_box(&mut theirs), tree).unwrap();
        }
    };
    let mut ours = Vec::new();
    let mut print_resources = || {
        for resource in resources {
            print(game, resource, black_box(&mut ours));
        }
    };
    ratios.compare(
        &format!("resource to indented JSON{suffix}"),
        Target::TheTime(0.5),
        || timed(&mut print_trees),
        || timed(&mut print_resources),
    );
}

/// Replaces what `out` holds with the document of `resource`.
fn print(game: &Game, resource: &Resource, out: &mut Vec<u8>) {
    out.clear();
    let ty = game.type_of(resource.id.type_hash()).unwrap();
    let view = ty.view(&resource.bytes).unwrap();
    view.write_document(resource.id, JsonStyle::Indented, out)
        .unwrap();
}

fn encode(game: &Game, text: &[u8]) -> Vec<u8> {
    let document = Document::parse(text).unwrap();
    let (_, bytes) = document.encode(game.registry()).unwrap();
    bytes
}

fn tree_of(text: &[u8]) -> Value {
    serde_json::from_slice(text).unwrap()
}
