//! Tooltips. An entry of `uiValues` names a config by the id of its `locaTag`, and holds the
//! config's number again.

use gamearc_core::Guid;
use gamearc_kfc_resource::{Type, View};

use super::arrays;
use super::ids;
use super::inspect::{Finding, Repair};
use super::keys::{self, Keys};
use crate::query::shape::{approximate, is_same, member};
use crate::{Error, Rule};

const TOOLTIPS: &str = "uiValues";
const CONFIGS: [&str; 2] = ["impactValues", "configValues"];

/// The position of the field with the configs, if the struct `ty` also has tooltips.
pub(super) fn configs_field(ty: Type<'_>) -> Option<usize> {
    member(ty, TOOLTIPS)?;
    CONFIGS.iter().find_map(|name| Some(member(ty, name)?.0))
}

fn tag_of(config: View<'_>) -> Option<Guid> {
    let tag = config.fields().ok()?.get("locaTag")?.as_guid().ok()?;
    (!tag.is_nil()).then_some(tag)
}

/// The number that a tooltip of this `format` must hold for `value`, if that is known.
fn shown(value: View<'_>, format: &str) -> Option<f64> {
    // A `Time` is a struct of nanoseconds.
    let seconds = || Some(approximate(value.field("value").ok()?)? / 1e9);
    let number = approximate(value).or_else(seconds)?;
    match format {
        "Normal" => Some(number.round()),
        "Duration" => Some((number * 1000.0).round()),
        "Float" => Some((number * 100.0).round()),
        _ => None,
    }
}

/// The tooltips of the struct `new` that did not follow their configs. The routes start at it.
pub(super) fn check(old: View<'_>, new: View<'_>, configs: usize) -> Result<Vec<Finding>, Error> {
    let mut findings = Vec::new();
    let (old_configs, new_configs) = (old.child(configs)?, new.child(configs)?);
    if is_same(old_configs, new_configs) {
        return Ok(findings);
    }
    let mut pairs = Vec::new();
    let mut tags = Vec::new();
    for ((name, list), (_, old_list)) in new_configs.fields()?.zip(old_configs.fields()?) {
        let keys = Keys::new(arrays::rule(new_configs.ty(), name), list.ty());
        let (old_list, list) = (old_list.elements()?, list.elements()?);
        let old_positions = keys::old_positions(&keys, &old_list, &list).unwrap_or_default();
        for (config, old_position) in list.zip(old_positions) {
            tags.extend(tag_of(config));
            pairs.extend(
                old_position
                    .and_then(|at| old_list.get(at))
                    .zip(Some(config)),
            );
        }
    }

    let owner = new.fields()?.ty();
    let tooltips_at = member(owner, TOOLTIPS).map_or(0, |(position, _)| position);
    let tooltips = new.child(tooltips_at)?.elements()?;
    let old_tooltips = old.child(tooltips_at)?.elements()?;
    let tooltip_ids = ids::column(&tooltips, "locaId")?;
    let old_tooltip_ids = ids::column(&old_tooltips, "locaId")?;
    let find = |ids: &[u32], tag: Guid| ids.iter().position(|id| *id == tag.hash32());
    let field_at = |name| member(tooltips.ty(), name).map_or(0, |(position, _)| position);
    for (old_config, config) in pairs {
        let Some((old_tag, tag)) = tag_of(old_config).zip(tag_of(config)) else {
            continue;
        };
        let mut position = find(&tooltip_ids, tag);
        if position.is_none() && !tags.contains(&old_tag) {
            position = find(&tooltip_ids, old_tag);
            if let Some(position) = position {
                let route = vec![tooltips_at, position, field_at("locaId")];
                let detail =
                    "the tooltip still refers to the old `locaTag` of its config".to_owned();
                let finding = Finding::new(Rule::IdMatchesGuid, route, detail);
                findings.push(finding.repaired_by(Repair::SetId(tag.hash32())));
            }
        }
        let old_tooltip = find(&old_tooltip_ids, old_tag).and_then(|at| old_tooltips.get(at));
        if let Some((position, old_tooltip)) = position.zip(old_tooltip) {
            let tooltip = new.at(&[tooltips_at, position])?;
            let detail = stale_number([old_config, config], [old_tooltip, tooltip]);
            let route = vec![tooltips_at, position, field_at("value")];
            findings.extend(detail.map(|detail| Finding::new(Rule::Tooltip, route, detail)));
        }
    }
    Ok(findings)
}

/// What to say if the number of a config has changed, and that of its tooltip has not. Both are
/// given as old and new.
fn stale_number(configs: [View<'_>; 2], tooltips: [View<'_>; 2]) -> Option<String> {
    let [old_value, value] = configs.map(|config| config.field("value").ok());
    let [old_number, number] = tooltips.map(|tooltip| tooltip.field("value").ok());
    let format = tooltips[1].field("valueFormat").ok()?.as_str().ok()?;
    if is_same(old_value?, value?) || !is_same(old_number?, number?) || format == "Numberless" {
        return None;
    }
    let number = approximate(number?)?;
    let stale = format!("the tooltip still shows {number}, although its config has changed");
    match shown(value?, format) {
        Some(right) if (right - number).abs() < 0.5 => None,
        Some(right) => Some(format!("{stale}; set it to {right}")),
        None => Some(stale),
    }
}
