//! Matching text against `*` and `?`.

/// The most characters in a glob from a mod. Matching takes at most the product of the two lengths.
pub(crate) const LONGEST_GLOB: usize = 256;

/// Whether all of `text` fits `glob`, in which `*` is any run of characters and `?` any one.
pub(crate) fn glob_matches(glob: &str, text: &str) -> bool {
    let mut glob = glob.chars();
    let mut text = text.chars();
    // After a mismatch, the last `*` takes one more character.
    let mut retry = None;
    loop {
        let text_before = text.clone();
        match (glob.next(), text.next()) {
            (Some('*'), _) => {
                text = text_before;
                retry = Some((glob.clone(), text.clone()));
            }
            (None, None) => return true,
            (Some(wanted), Some(found)) if wanted == '?' || wanted == found => {}
            _ => {
                let Some((after_star, skipped)) = &mut retry else {
                    return false;
                };
                if skipped.next().is_none() {
                    return false;
                }
                glob = after_star.clone();
                text = skipped.clone();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::glob_matches;

    #[test]
    fn a_glob_covers_the_whole_text() {
        for (glob, text) in [
            ("Block_*", "Block_"),
            ("*a*b", "xaab_ab"),
            ("F?ckel", "Fäckel"),
            ("*", ""),
        ] {
            assert!(glob_matches(glob, text), "{glob} {text}");
        }
        assert!(
            !glob_matches("Block", "Block_1")
                && !glob_matches("*b", "ba")
                && !glob_matches("?", "")
        );
    }
}
