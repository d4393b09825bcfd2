use gamearc::kf2::Error;
use gamearc::kf2::disc::{Disc, Ppf};

/// The bytes of a directory record or a volume descriptor that an edit may change.
const MOST_CHANGED_IN_LISTINGS: usize = 1024;

/// Applies a patch to a small image, and undoes it.
pub fn ppf(bytes: &[u8]) {
    let Ok(patch) = Ppf::parse(bytes) else { return };
    assert!(patch.description().len() <= 50);
    // Zeros, which a check block can easily match.
    let mut image = vec![0; 20 * 2352];
    apply_and_undo(patch.clone(), &image);
    // A sync pattern makes it an image of raw sectors, whose codes are checked.
    image[1..11].fill(0xff);
    apply_and_undo(patch.allow_other_release(), &image);
}

fn apply_and_undo(patch: Ppf<'_>, image: &[u8]) {
    let Ok((patched, _)) = patch.apply(image) else {
        return;
    };
    assert!(patched.len() >= image.len());
    let Ok(undo) = patch.reversed() else { return };
    match undo.apply(&patched) {
        Ok((undone, _)) => assert_eq!(undone.len(), patched.len()),
        // Records that overlap do not find their own bytes, so the sector size is checked.
        Err(error) => assert!(matches!(error, Error::PatchForOtherSectors { .. })),
    }
}

/// Replaces a file of a disc. The first bytes choose the size of the 16 empty sectors that go
/// before the rest, the file, and its new length.
pub fn disc_edit(bytes: &[u8]) {
    let Some((&[layout, choice, len], rest)) = bytes.split_first_chunk() else {
        return;
    };
    let sector_size = [2048, 2352, 2336, 2448][usize::from(layout % 4)];
    let licence_len = 16 * sector_size;
    let mut image = vec![0; licence_len];
    image.extend(rest);
    let Ok(old) = Disc::parse(&image) else { return };
    let Some(path) = old.entries().nth(choice.into()).map(|file| file.path()) else {
        return;
    };
    if old.sector_size() != sector_size || states_a_long_volume(rest) {
        return;
    }

    let contents = vec![0xa5; usize::from(len) * 32];
    let edit = || {
        let mut edit = old.clone().edit();
        edit.replace(&path, contents.clone()).ok()?;
        Some(edit)
    };
    let Some(Ok((edited, _))) = edit().map(|edit| edit.finish()) else {
        return;
    };
    assert!(edited[..licence_len] == image[..licence_len]);
    let (patch, _) = edit().unwrap().finish_as_ppf("").unwrap();
    assert!(Ppf::parse(&patch).unwrap().apply(&image).unwrap().0 == edited);

    let new = Disc::parse(&edited).unwrap();
    let replaced = new.get(&path).unwrap();
    assert!(replaced.read().unwrap() == contents);
    for (before, after) in old.entries().zip(new.entries()) {
        if before.path() != replaced.path()
            && let Ok(before) = before.read()
        {
            // A file may lie over a folder, and so see that change.
            let after = after.read().unwrap();
            let changed = before.iter().zip(&*after).filter(|(old, new)| old != new);
            assert!(changed.count() <= MOST_CHANGED_IN_LISTINGS);
        }
    }
}

/// Whether a descriptor states over 4096 sectors. Growing pads the image to that, which is right
/// but can take more memory than a fuzzer is given.
fn states_a_long_volume(image: &[u8]) -> bool {
    let is_long = |descriptor: &[u8]| {
        let size = u32::from_le_bytes(descriptor[80..].try_into().unwrap());
        descriptor.starts_with(b"\x01CD001") && (4096..360_000).contains(&size)
    };
    image.windows(84).any(is_long)
}
