use gamearc_core::{ContentHash, ContentHasher};
use gamearc_samples::testing::{corpus, from_hex, tsv};

#[test]
fn two_keys_from_the_game() {
    assert_eq!(
        ContentHash::of(b"").to_string(),
        "00000000-8778-e93d-11d1-716d965c53fd"
    );
    assert_eq!(
        ContentHash::of(&[1, 1, 0, 0, 0, 0, 0, 0, 0]).to_string(),
        "00000009-d217-460c-bdd7-ea0fd2a6fb74"
    );
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn corpus_vectors() {
    for row in tsv(&corpus().join("kfc/content-keys.tsv")) {
        assert_eq!(
            ContentHash::of(&from_hex(&row["data_hex"])).to_bytes()[..],
            from_hex(&row["key_hex"])
        );
    }
    for row in tsv(&corpus().join("kfc/content-digests.tsv")) {
        let input: Vec<u8> = (0..row["length"].parse().unwrap())
            .map(|i: u64| ((131 * i + 7) % 251) as u8)
            .collect();
        let mut hasher = ContentHasher::new();
        input.chunks(37).for_each(|piece| hasher.update(piece));
        assert_eq!(hasher.digest()[..], from_hex(&row["digest_hex"]));
        assert_eq!(ContentHash::of(&input).to_string(), row["content_hash"]);
    }
}
