//! Random histories of a player's game, beside a model of what it should hold.

use std::fs;
use std::path::{Path, PathBuf};

use gamearc_kfc::{Builder, Version};
use gamearc_kfc_game::{Game, Guid, Installed, Job, Mod, restore};
use gamearc_samples::kfc::{TORCH, temporary_crafting_game};
use gamearc_samples::testing::copy_files;
use proptest::prelude::*;
use serde_json::json;
use tempfile::TempDir;

use crate::standin::{item_document, recipe_step};
use crate::{patch, resources};

const IDS: [&str; 3] = ["stacks", "item", "recipes"];

#[derive(Debug, Clone, Copy)]
enum Step {
    Install(usize),
    Update(usize),
    Set(usize, u32),
    Remove(usize),
    GameUpdate,
    VerifyFiles,
    Restore,
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let step = prop_oneof![
        4 => (0..3_usize).prop_map(Step::Install),
        2 => (0..3_usize).prop_map(Step::Update),
        2 => (0..3_usize, 1..9_u32).prop_map(|(which, value)| Step::Set(which, value)),
        1 => (0..3_usize).prop_map(Step::Remove),
        1 => Just(Step::GameUpdate),
        1 => Just(Step::VerifyFiles),
        1 => Just(Step::Restore),
    ];
    prop::collection::vec(step, 1..12)
}

/// A mod in the model.
#[derive(Debug, Clone, Copy)]
struct Listed {
    which: usize,
    version: u32,
    setting: Option<u32>,
}

struct World {
    game: TempDir,
    stock: TempDir,
    downloads: TempDir,
    builds: u32,
    list: Vec<Listed>,
    /// Whether an update or a verification has removed the listed mods.
    is_wiped: bool,
}

/// The sample game as build `number`, in which each build has one more resource.
fn stock_game(number: u32) -> TempDir {
    let [sample, folder] = [temporary_crafting_game(), tempfile::tempdir().unwrap()];
    let game = Game::open(sample.path()).unwrap();
    let index = folder.path().join("enshrouded.kfc");
    let mut builder = Builder::create(
        &index,
        Version::Kfc4,
        format!("{number}|history"),
        &Job::new(),
    )
    .unwrap();
    for (id, bytes) in resources(sample.path()) {
        let ty = game.registry().by_hash(id.type_hash()).unwrap();
        builder.declare_type(ty.hash(), ty.def().internal_hash);
        builder.add_resource(id, &bytes).unwrap();
        for copy in (0..number).filter(|_| ty.name() == "SoundResource") {
            let copy = gamearc_kfc_game::ResourceId::new(id.guid(), ty.hash(), copy + 1);
            builder.add_resource(copy, &bytes).unwrap();
        }
    }
    for content in game.archive().index().contents() {
        builder
            .add_content(&game.archive().read_content(&content.hash()).unwrap())
            .unwrap();
    }
    builder.finish().unwrap();
    fs::copy(
        sample.path().join("enshrouded.exe"),
        index.with_extension("exe"),
    )
    .unwrap();
    folder
}

impl World {
    fn download(&self, Listed { which, version, .. }: Listed) -> PathBuf {
        let folder = self
            .downloads
            .path()
            .join(format!("{}-{version}", IDS[which]));
        let amount = json!({"$multiply": {"$setting": "factor"}, "$add": version});
        let document = match which {
            0 => item_document("Torch", json!({"maxStackSize": amount})),
            1 => {
                json!({"$type": "ItemInfo", "$from": TORCH, "$guid": Guid::from_name("new"), "debugName": "New", "maxStackSize": amount})
            }
            _ => recipe_step(&json!({"$where": {}, "craftingDuration": {"value": amount}})),
        };
        let manifest = json!({"id": IDS[which], "version": format!("{version}.0.0"), "settings": {"factor": 2}});
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("mod.json"), manifest.to_string()).unwrap();
        fs::write(folder.join("a.json"), document.to_string()).unwrap();
        folder
    }

    /// Rebuilds `folder` with its recorded mods, after `change`.
    fn again(folder: &Path, change: impl FnOnce(&mut Mod)) {
        let game = Game::open(folder).unwrap();
        let mut mods = Mod::installed_in(&game).unwrap();
        change(&mut mods);
        let mut edit = game.edit_from_stock().unwrap();
        edit.apply(&mods, &Job::new()).unwrap();
        edit.commit(&Job::new()).unwrap();
    }

    fn take(&mut self, step: Step) {
        let folder = self.game.path();
        let position = |which| self.list.iter().position(|listed| listed.which == which);
        let open = |path: PathBuf| Mod::open([path]).unwrap();
        match step {
            Step::Install(which) if position(which).is_none() || self.is_wiped => {
                let listed = Listed {
                    which,
                    version: 1,
                    setting: None,
                };
                patch(folder, &open(self.download(listed))).unwrap();
                if self.is_wiped {
                    self.list.clear();
                }
                self.list.push(listed);
            }
            Step::Install(which) => {
                let listed = self.list[position(which).unwrap()];
                assert!(patch(folder, &open(self.download(listed))).is_err());
            }
            Step::Update(which) | Step::Set(which, _) | Step::Remove(which) => {
                let Some(position) = position(which) else {
                    return;
                };
                if let Step::Set(_, value) = step {
                    self.list[position].setting = Some(value);
                    let name = format!("{}.factor", IDS[which]);
                    Self::again(folder, |mods| mods.set(&name, &value.to_string()).unwrap());
                } else if let Step::Update(_) = step {
                    self.list[position].version += 1;
                    Self::again(folder, |mods| {
                        mods.update(open(self.download(self.list[position])));
                    });
                } else {
                    self.list.remove(position);
                    Self::again(folder, |mods| mods.remove(IDS[which]).unwrap());
                }
            }
            Step::GameUpdate => {
                self.builds += 1;
                self.stock = stock_game(self.builds);
                copy_files(self.stock.path(), folder);
            }
            Step::VerifyFiles => copy_files(self.stock.path(), folder),
            Step::Restore => {
                if let Err(error) = restore(folder, &Job::new()) {
                    // After an update, the backup is of the old build, and must not be put back.
                    assert!(
                        matches!(error, gamearc_kfc::Error::StaleBackup { .. }),
                        "{error}"
                    );
                    return;
                }
                self.list.clear();
            }
        }
        self.is_wiped = matches!(step, Step::GameUpdate | Step::VerifyFiles);
    }

    fn fresh_install(&self) -> TempDir {
        let folder = tempfile::tempdir().unwrap();
        copy_files(self.stock.path(), folder.path());
        let mut mods = Mod::open(self.list.iter().map(|listed| self.download(*listed))).unwrap();
        for listed in &self.list {
            if let Some(value) = listed.setting {
                mods.set(&format!("{}.factor", IDS[listed.which]), &value.to_string())
                    .unwrap();
            }
        }
        patch(folder.path(), &mods).unwrap();
        folder
    }

    fn assert_agreement(&self) {
        let (recorded, is_replaced) =
            match Game::open(self.game.path()).unwrap().installed().unwrap() {
                Installed::Mods(mods) => (mods, false),
                Installed::Replaced(mods) => (mods, true),
                other => panic!("{other:?}"),
            };
        assert_eq!(is_replaced, self.is_wiped && !self.list.is_empty());
        assert_eq!(recorded.len(), self.list.len());
        for (recorded, listed) in recorded.iter().zip(&self.list) {
            assert_eq!(recorded.id, IDS[listed.which]);
            assert_eq!(recorded.version, Some(format!("{}.0.0", listed.version)));
            let setting = recorded.settings.get("factor").map(ToString::to_string);
            assert_eq!(setting, listed.setting.map(|value| value.to_string()));
        }

        let fresh = resources(self.fresh_install().path());
        let expected = if self.is_wiped {
            &resources(self.stock.path())
        } else {
            &fresh
        };
        assert!(resources(self.game.path()) == *expected);
        let copy = tempfile::tempdir().unwrap();
        copy_files(self.game.path(), copy.path());
        Self::again(copy.path(), |_| {});
        assert!(resources(copy.path()) == fresh);
    }
}

proptest! {
    #![proptest_config(gamearc_samples::testing::seeded(24))]

    #[test]
    fn the_record_agrees_with_the_game_and_again_equals_a_fresh_install(steps in steps()) {
        let mut world = World {
            game: stock_game(0),
            stock: stock_game(0),
            downloads: tempfile::tempdir().unwrap(),
            builds: 0,
            list: Vec::new(),
            is_wiped: false,
        };
        for step in steps {
            world.take(step);
            world.assert_agreement();
        }
    }
}
