//! Resources to and from JSON, beside `serde_json` and its tree.

use std::hint::black_box;
use std::path::Path;
use std::time::Duration;

use gamearc::Job;
use gamearc::kfc_game::Game;
use gamearc::kfc_resource::{Document, JsonStyle};
use serde_json::Value;

use crate::ratios::{Ratios, Target, timed};

/// The trees of the whole game would take over 10 GB, so every 24th resource stands for it.
const STEP: usize = 24;
/// One resource above this would outweigh all the others.
const LARGEST: usize = 1 << 20;

pub fn both_ways(ratios: &mut Ratios, game: &Path) {
    let game = Game::open(game).unwrap();
    let chosen = game.archive().index().resources().step_by(STEP);
    let mut resources = game
        .archive()
        .par_walk(chosen, &Job::new(), |resource, bytes| {
            Some((resource.id(), bytes.unwrap().to_vec()))
        });
    resources.retain(|(_, bytes)| bytes.len() <= LARGEST);
    let all: Vec<_> = resources.iter().collect();
    let holds_bytes = |hash| {
        game.type_of(hash)
            .unwrap()
            .fields()
            .next()
            .unwrap()
            .ty
            .inner()
            .unwrap()
            .def()
            .size
            == 1
    };
    let structs: Vec<_> = resources
        .iter()
        .filter(|(id, _)| !holds_bytes(id.type_hash()))
        .collect();

    // Byte arrays are most of a game and our best case, so the rest is also shown by itself.
    for (suffix, resources) in [("", all), (", without byte arrays", structs)] {
        let print = |out: &mut Vec<u8>, (id, bytes): &(gamearc::kfc::ResourceId, Vec<u8>)| {
            out.clear();
            game.type_of(id.type_hash())
                .unwrap()
                .view(bytes)
                .unwrap()
                .write_document(*id, JsonStyle::Indented, out)
                .unwrap();
        };
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        let texts: Vec<_> = resources
            .iter()
            .map(|resource| (print(&mut ours, resource), ours.clone()).1)
            .collect();
        let trees: Vec<Value> = texts
            .iter()
            .map(|text| serde_json::from_slice(text).unwrap())
            .collect();
        let mut print_trees = || {
            for tree in &trees {
                theirs.clear();
                serde_json::to_writer_pretty(black_box(&mut theirs), tree).unwrap();
            }
        };

        ratios.compare(
            &format!("resource to indented JSON{suffix}"),
            Target::TheTime(0.5),
            || timed(&mut print_trees),
            || {
                timed(|| {
                    resources
                        .iter()
                        .for_each(|resource| print(black_box(&mut ours), resource));
                })
            },
        );
        drop(trees);

        let encode = |text| {
            Document::parse(text)
                .unwrap()
                .encode(game.registry())
                .unwrap()
                .1
        };
        assert!(
            texts
                .iter()
                .zip(&resources)
                .all(|(text, (_, bytes))| encode(text) == *bytes)
        );
        let parse_tree = |text: &Vec<u8>| timed(|| serde_json::from_slice::<Value>(text).unwrap());
        ratios.compare(
            &format!("JSON to resource{suffix}"),
            Target::TheTime(0.4),
            || texts.iter().map(parse_tree).sum::<Duration>(),
            || texts.iter().map(|text| timed(|| encode(text))).sum(),
        );
    }
}
