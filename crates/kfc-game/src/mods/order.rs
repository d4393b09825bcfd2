//! The order in which mods are applied, and whether their dependencies are met.

use std::collections::HashMap;

use semver::{Version, VersionReq};

use super::manifest::ModInfo;
use crate::Warning;

/// The positions of `mods` in the order in which they apply, in groups. Each mod comes after its
/// dependencies, and otherwise in the given order. The mods of a cycle are one group.
pub(super) fn groups(mods: &[&ModInfo]) -> Vec<Vec<usize>> {
    let mut positions = HashMap::<_, Vec<_>>::new();
    for (position, info) in mods.iter().enumerate() {
        positions
            .entry(info.id.as_str())
            .or_default()
            .push(position);
    }
    let needs_of = |info: &&ModInfo| {
        let found = info
            .dependencies
            .iter()
            .filter_map(|needed| positions.get(needed.id.as_str()));
        let mut needs: Vec<usize> = found.flatten().copied().collect();
        needs.sort_unstable();
        needs
    };
    let needs: Vec<_> = mods.iter().map(needs_of).collect();

    // This is Tarjan's search for strongly connected components, with a stack of its own.
    let mut groups = Vec::new();
    let mut lowest: Vec<Option<usize>> = vec![None; mods.len()];
    let mut waiting = Vec::new();
    for start in 0..mods.len() {
        // Each mod on the path has its place among those waiting, and the number of its next need.
        let mut path = Vec::new();
        let mut next = lowest[start].is_none().then_some(start);
        loop {
            if let Some(entered) = next.take() {
                lowest[entered] = Some(waiting.len());
                path.push((entered, waiting.len(), 0));
                waiting.push(entered);
            }
            let Some((current, place, need)) = path.last_mut() else {
                break;
            };
            if let Some(&needed) = needs[*current].get(*need) {
                match lowest[needed] {
                    None => next = Some(needed),
                    reached => {
                        lowest[*current] = lowest[*current].min(reached);
                        *need += 1;
                    }
                }
                continue;
            }
            if lowest[*current] == Some(*place) {
                let mut group = waiting.split_off(*place);
                group.sort_unstable();
                for &member in &group {
                    lowest[member] = Some(usize::MAX);
                }
                groups.push(group);
            }
            path.pop();
        }
    }
    groups
}

/// A warning for each dependency of `info` that is not met. `versions` has the version of each mod
/// that is in the patch or installed.
pub(super) fn unmet_dependencies(
    info: &ModInfo,
    versions: &HashMap<String, Option<String>>,
) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for dependency in &info.dependencies {
        let found = match versions.get(&dependency.id) {
            None if dependency.is_optional => continue,
            Some(version) if fits(version.as_deref(), &dependency.version) => continue,
            None => None,
            Some(version) => Some(version.clone().unwrap_or_default()),
        };
        warnings.push(Warning::UnmetDependency {
            id: info.id.clone(),
            needed: dependency.id.clone(),
            version: dependency.version.clone(),
            found,
        });
    }
    warnings
}

fn fits(version: Option<&str>, requirement: &str) -> bool {
    let Ok(requirement) = VersionReq::parse(requirement) else {
        return false;
    };
    // Authors also write `2`, `1.2` and `v1.2.0`.
    let version = version.unwrap_or_default().trim_start_matches(['v', 'V']);
    let mut completed = ["", ".0", ".0.0"]
        .iter()
        .map(|end| format!("{version}{end}"));
    let version = completed.find_map(|version| Version::parse(&version).ok());
    requirement == VersionReq::STAR || version.is_some_and(|version| requirement.matches(&version))
}
