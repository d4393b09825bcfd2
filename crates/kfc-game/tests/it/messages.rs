//! Messages carry their facts: the place, the names and the numbers.

use gamearc_kfc_game::{CancelToken, Error, Game, Image, Job};
use gamearc_samples::kfc::{Layout, SWORD, TORCH};

use crate::{documents, edit, faults, game, item, item_mod};

#[test]
fn a_mistake_gets_its_file_line_path_and_remedy() {
    let folder = game(Layout::Release);
    for (fields, message) in [
        (
            r#""maxStackSize": {"$multipy": 2}"#,
            "at `maxStackSize`: `$multipy` is not allowed here; did you mean `$multiply`?",
        ),
        (
            r#""maxStackSize": {"$multiply": 9999}"#,
            "at `maxStackSize`: 199980 is out of range; it must be from 0 to 65535",
        ),
        (r#""$were": {}"#, "did you mean `$where`?"),
        (
            r#""$optional": true"#,
            "expected a `$where` next to `$optional`",
        ),
        (r#""tags": {"$apend": []}"#, "did you mean `$append`?"),
        (
            r#""tags": {"$edit": [{"$index": 0, "$remov": true}]}"#,
            "at `tags.$edit[0]`: `$remov` is not allowed here; did you mean `$remove`?",
        ),
        (
            r#""tags": {"$edit": [{"$index": 0, "$remove": true, "id": 1}]}"#,
            "`id` is not allowed here",
        ),
        (
            r#""tags": {"$edit": [{"$index": 0, "$after": {}}]}"#,
            "`$after` is not allowed here",
        ),
        (
            r#""tags": {"$edit": [{"id": 1}]}"#,
            "expected a step: an object with `$where`",
        ),
        (
            r#""tags": {"$edit": [{"$index": 2, "id": 1}]}"#,
            "within the array, which has 2 elements, found 2",
        ),
        (
            r#""tags": {"$edit": [{"$where": {"id": 7}, "id": 1}]}"#,
            r#"nothing matches {"id": 7}; the closest value is `id` = 6"#,
        ),
        (
            r#""tags": {"$edit": [{"$where": {"ids": 7}, "$optional": true}]}"#,
            "has no field `ids`; did you mean `id`?",
        ),
        (
            r#""tags": {"$edit": [{"$where": {"id": {"$globb": 7}}}]}"#,
            "did you mean `$glob`?",
        ),
        (
            r#""tags": {"$edit": [{"$from": {}, "id": 1}]}"#,
            "2 values match {} (such as [0], [1]), but exactly one must",
        ),
        (r#""tags": [{"id": 1}]"#, "lacks `weight`"),
        (
            r#""tags": {"$append": [{"id": 1, "weight": 1, "$remove": true}]}"#,
            "`$remove` is not allowed here",
        ),
        (r#""levelRange": {"$append": [1]}"#, "exactly 2 elements"),
        (
            r#""glow": {"$multiply": 2}"#,
            r#"as in {"x": {"$multiply": ...}}"#,
        ),
        (r#""name": {"$txt": "a"}"#, "did you mean `$text`?"),
        (r#""name": "Dagger""#, r#"{"$text": "..."}"#),
        (
            r#""mainEffect": {"$value": {"radios": 1}}"#,
            "did you mean `radius`?",
        ),
    ] {
        let mut edit = edit(folder.path());
        let found = faults(edit.apply(
            &item_mod(&[(SWORD, r#""rarity": "Epic""#), (TORCH, fields)]),
            &Job::new(),
        ));
        assert!(
            found.len() == 1
                && found[0].starts_with("1.json, line 2")
                && found[0].contains(message),
            "{fields}: {found:?}"
        );
        assert!(edit.changes(&Job::new()).is_empty());
    }
}

#[test]
fn the_wrong_kind_of_asset_names_its_type_and_the_expected_one() {
    let folder = game(Layout::Release);
    let game = Game::open(folder.path()).unwrap();
    let id = item(TORCH);
    let picture = Image::from_fn(1, 1, |_, _| [0; 4]);
    let replaced = edit(folder.path()).replace_texture(&id, &picture);
    for (error, expected) in [
        (game.textures(&id).unwrap_err(), "a texture or a material"),
        (game.sound(&id).unwrap_err(), "SoundResource"),
        (replaced.unwrap_err(), "UiTextureResource"),
    ] {
        assert!(matches!(error.innermost(), Error::NotAnAsset(_)));
        let diagnostic = error.diagnostics().remove(0);
        assert_eq!(diagnostic.code, "not-an-asset");
        assert_eq!(diagnostic.resource, Some(id));
        for fact in ["keen::ItemInfo", expected] {
            assert!(diagnostic.message.contains(fact), "{error}");
        }
    }
}

#[test]
fn unknown_languages_and_repeated_errors_give_their_details() {
    let folder = game(Layout::Release);
    let mut edit = edit(folder.path());
    let message = edit.game().text("Fr_Fr").unwrap_err().to_string();
    assert!(message.contains("Fr_Fr") && message.contains("De_De"));

    let overflow = r#"{"$type": "ItemInfo", "$where": {}, "maxStackSize": {"$add": 70000}}"#;
    let found = faults(edit.apply(&documents(&[overflow]), &Job::new()));
    assert!(found[0].contains("65535") && found[0].contains("(2 "));
}

#[test]
fn a_cancellation_is_recognised_inside_other_errors() {
    let folder = game(Layout::Release);
    let mut edit = edit(folder.path());
    edit.set(&item(TORCH), "maxStackSize", &3).unwrap();
    let token = CancelToken::new();
    token.cancel();
    let failed = edit
        .try_commit(&Job::new().cancel_with(&token))
        .unwrap_err();
    assert!(failed.is_cancelled());

    assert!(Error::Rejected(vec![Error::Tiled, failed.into()]).is_cancelled());
    assert!(!Error::Rejected(vec![Error::Tiled]).is_cancelled());
}
