//! Finding the rules that an edit breaks within one resource, by walking its old and its new value
//! together. What has not changed is skipped, so only problems that the edit caused are found.

use std::collections::HashMap;
use std::sync::Arc;

use gamearc_kfc_resource::registry::{Kind, TypeIndex};
use gamearc_kfc_resource::view::{Data, Elements};
use gamearc_kfc_resource::{Type, Value, View};

use super::arrays::{self, ArrayRule, UNLISTED};
use super::id_pairs::Source;
use super::ids::{self, Link};
use super::keys::{self, Keys};
use super::map::{self, Map};
use super::order::EditedArray;
use super::{Lookup, items, skills, tooltips, variables};
use crate::query::shape::{element_type, is_same, joined, without_optionals};
use crate::query::{Segment, TypeFilter};
use crate::{Error, Rule};

/// One place that breaks a rule.
pub(super) struct Finding {
    pub(super) rule: Rule,
    pub(super) route: Vec<usize>,
    /// The element of the array at `route` that it is about, where its position would not say.
    pub(super) element: Option<Segment>,
    pub(super) detail: String,
    /// Whether a document that does this is refused.
    pub(super) is_fault: bool,
    pub(super) repair: Option<Repair>,
}

/// How to repair the value at the route of a finding.
pub(super) enum Repair {
    SetId(u32),
    /// Gives an array's elements this order.
    Reorder(Vec<usize>),
    SortIntoBuckets,
    /// Makes a hash map lead from each of these ids to its position.
    RebuildIndex(Vec<u32>),
}

impl Finding {
    pub(super) fn new(rule: Rule, route: Vec<usize>, detail: String) -> Self {
        Self {
            rule,
            route,
            element: None,
            detail,
            is_fault: false,
            repair: None,
        }
    }

    pub(super) fn fault(rule: Rule, route: Vec<usize>, detail: String) -> Self {
        Self {
            is_fault: true,
            ..Self::new(rule, route, detail)
        }
    }

    pub(super) fn repaired_by(self, repair: Repair) -> Self {
        let repair = Some(repair);
        Self { repair, ..self }
    }
}

impl Repair {
    pub(super) fn apply(&self, value: &mut Value, route: &[usize]) -> Result<(), Error> {
        match self {
            Self::SetId(id) => ids::set_number(value, route, *id),
            Self::Reorder(order) => Ok(value.rearrange_at(route, order)?),
            Self::SortIntoBuckets => map::sort_into_buckets(value, route),
            Self::RebuildIndex(ids) => map::rebuild_index(value, route, ids),
        }
    }
}

/// The rules that apply to the fields of one struct.
#[derive(Default)]
struct StructRules {
    arrays: Vec<(usize, &'static ArrayRule)>,
    links: Vec<Link>,
    item_references: Vec<usize>,
    is_map: bool,
    is_skill_tree: bool,
    configs_with_tooltips: Option<usize>,
    program_data: Option<usize>,
}

impl StructRules {
    /// The rules that can call for a repair or make a fault.
    fn for_settling(ty: Type<'_>) -> Self {
        Self {
            arrays: arrays_of(ty, ArrayRule::needs_settling),
            is_map: map::is_map(ty),
            is_skill_tree: skills::is_tree(ty),
            configs_with_tooltips: tooltips::configs_field(ty),
            ..Self::default()
        }
    }

    fn all(ty: Type<'_>) -> Self {
        Self {
            arrays: arrays_of(ty, ArrayRule::needs_checking),
            links: ids::links(ty, |_| true),
            item_references: items::reference_fields(ty),
            program_data: variables::data_field(ty),
            ..Self::for_settling(ty)
        }
    }

    fn has_any(&self) -> bool {
        let has_fields = self.arrays.len() + self.links.len() + self.item_references.len() > 0;
        let special = self.configs_with_tooltips.or(self.program_data);
        has_fields || special.is_some() || self.is_map || self.is_skill_tree
    }
}

fn arrays_of(ty: Type<'_>, is_wanted: fn(&ArrayRule) -> bool) -> Vec<(usize, &'static ArrayRule)> {
    let fields = ty.fields().enumerate();
    let arrays = fields.filter(|(_, field)| element_type(field.ty).is_some());
    let rules = arrays.map(|(position, field)| (position, arrays::rule(ty, field.name)));
    rules.filter(|(_, rule)| is_wanted(rule)).collect()
}

/// What to do in the structs of one type.
struct Plan {
    rules: StructRules,
    /// The fields that can hold a struct with rules, each with the rule of its array.
    inner: Vec<(usize, &'static ArrayRule)>,
}

/// Inspects resources of one game, and remembers which rules each type has.
pub(super) struct Inspector {
    rules_of: fn(Type<'_>) -> StructRules,
    filter: TypeFilter,
    plans: HashMap<TypeIndex, Arc<Plan>>,
}

impl Inspector {
    /// Finds what can be repaired, and what a document is refused for.
    pub(super) fn for_settling() -> Self {
        Self {
            rules_of: StructRules::for_settling,
            filter: TypeFilter::new(|ty| {
                ty.kind() == Kind::Struct && StructRules::for_settling(ty).has_any()
            }),
            plans: HashMap::new(),
        }
    }

    pub(super) fn for_checking() -> Self {
        Self {
            rules_of: StructRules::all,
            filter: TypeFilter::new(|ty| {
                ty.kind() == Kind::Struct && StructRules::all(ty).has_any()
            }),
            plans: HashMap::new(),
        }
    }

    pub(super) fn has_rules_for(&mut self, ty: Type<'_>) -> bool {
        self.filter.can_hold(ty)
    }

    /// The findings in the resource of `lookup`, the inner ones first. So repairing one does not
    /// move those that follow.
    pub(super) fn inspect(&mut self, old: Option<View<'_>>, lookup: &Lookup<'_>) -> Vec<Finding> {
        let mut walk = Walk {
            inspector: self,
            lookup,
            route: Vec::new(),
            findings: Vec::new(),
        };
        walk.value(old, lookup.own, &UNLISTED);
        walk.findings
    }

    fn plan(&mut self, ty: Type<'_>) -> Arc<Plan> {
        let plan = self.plans.entry(ty.index()).or_insert_with(|| {
            let fields = ty.fields().enumerate();
            let inner = fields.filter(|(_, field)| self.filter.can_hold(field.ty));
            let inner = inner.map(|(position, field)| (position, arrays::rule(ty, field.name)));
            Arc::new(Plan {
                inner: inner.collect(),
                rules: (self.rules_of)(ty),
            })
        });
        Arc::clone(plan)
    }
}

struct Walk<'w> {
    inspector: &'w mut Inspector,
    lookup: &'w Lookup<'w>,
    route: Vec<usize>,
    findings: Vec<Finding>,
}

impl Walk<'_> {
    fn value(&mut self, old: Option<View<'_>>, new: View<'_>, rule: &ArrayRule) {
        match new.content() {
            Ok(Data::Struct(fields)) => {
                let ty = fields.ty().resolved();
                let has_same_type = |old: &View<'_>| {
                    old.fields()
                        .is_ok_and(|old| old.ty().resolved().index() == ty.index())
                };
                self.structure(old.filter(has_same_type), new, ty);
            }
            Ok(Data::Array(elements)) => {
                let old = old.and_then(|old| old.elements().ok());
                self.elements(old.as_ref(), &elements, &Keys::new(rule, new.ty()));
            }
            _ => {}
        }
    }

    fn child(&mut self, position: usize, old: Option<View<'_>>, new: View<'_>, rule: &ArrayRule) {
        if old.is_none_or(|old| !is_same(old, new)) {
            self.route.push(position);
            self.value(old, new, rule);
            self.route.pop();
        }
    }

    fn elements(&mut self, old: Option<&Elements<'_>>, new: &Elements<'_>, keys: &Keys) {
        if !self.inspector.filter.can_hold(without_optionals(new.ty())) {
            return;
        }
        let old_positions = old.map(|old| {
            keys::old_positions(keys, old, new).unwrap_or_else(|| by_position(old, new))
        });
        for (position, element) in new.clone().enumerate() {
            let old_position = old_positions.as_ref().and_then(|all| all[position]);
            let old = old.zip(old_position).and_then(|(old, at)| old.get(at));
            self.child(position, old, element, &UNLISTED);
        }
    }

    fn structure(&mut self, old: Option<View<'_>>, new: View<'_>, ty: Type<'_>) {
        let plan = self.inspector.plan(ty);
        for &(position, rule) in &plan.inner {
            if let Ok(field) = new.child(position) {
                self.child(
                    position,
                    old.and_then(|old| old.child(position).ok()),
                    field,
                    rule,
                );
            }
        }

        let rules = &plan.rules;
        for link in &rules.links {
            self.report(self.check_link(link, old, new));
        }
        for &position in &rules.item_references {
            self.report(self.check_items(position, old, new));
        }
        if let Some((old, configs)) = old.zip(rules.configs_with_tooltips) {
            self.report(tooltips::check(old, new, configs));
        }
        if let Some((old, data)) = old.zip(rules.program_data) {
            self.report(variables::check(old, new, data));
        }
        if rules.is_skill_tree {
            self.report(skills::check(old, new));
        }
        if rules.is_map {
            self.report(check_map(old, new));
        }
        for &(position, rule) in &rules.arrays {
            let array = EditedArray {
                rule,
                position,
                old_owner: old,
                owner: new,
            };
            self.report(array.check());
        }
    }

    /// Takes findings whose routes start at the present struct. An error means that this build
    /// lacks a field that the rule needs, so the rule does not apply.
    fn report(&mut self, findings: Result<Vec<Finding>, Error>) {
        for mut finding in findings.unwrap_or_default() {
            finding.route = joined(&self.route, &finding.route);
            self.findings.push(finding);
        }
    }

    fn check_link(
        &self,
        link: &Link,
        old: Option<View<'_>>,
        new: View<'_>,
    ) -> Result<Vec<Finding>, Error> {
        let mut findings = Vec::new();
        let is_unchanged = |route: &[usize]| {
            let both = old
                .and_then(|old| old.at(route).ok())
                .zip(new.at(route).ok());
            both.is_some_and(|(old, new)| is_same(old, new))
        };
        let is_provable = link.is_named() || old.is_some();
        if !is_provable
            || (is_unchanged(&[link.guid]) && (!link.is_named() || is_unchanged(&link.id)))
        {
            return Ok(findings);
        }
        let before = old.map(|old| link.read(old)).transpose()?;
        let changed = before
            .as_ref()
            .map(|before| link.changed_slots(before, new))
            .transpose()?;
        let now = link.read(new)?;
        for (slot, (&guid, &id)) in now.guids.iter().zip(&now.ids).enumerate() {
            let has_old_id = before
                .as_ref()
                .is_some_and(|before| before.ids.get(slot) == Some(&id));
            let has_new_guid = changed
                .as_ref()
                .is_none_or(|changed| changed.contains(&slot));
            let is_stale = has_old_id && has_new_guid;
            // A mod may give a struct any id of its own, and may name something by its id alone.
            let must_match = link.is_named() && link.source() != Source::Own && !guid.is_nil();
            let is_computed = id == 0 && link.pair.is_some_and(|pair| pair.may_be_zero);
            if is_computed || !(is_stale || (must_match && !has_old_id)) {
                continue;
            }
            let known = self.lookup.known_id(guid, link.source(), Some(&self.route));
            let is_missing_item = link.is_named() && link.source() == Source::Item;
            let guess = (is_stale && !is_missing_item).then(|| ids::hash(guid));
            if let Some(right) = known.or(guess).filter(|right| *right != id) {
                let id_path = crate::query::FieldPath::by_position(new, &link.id);
                let detail = format!(
                    "`{id_path}` is {id}, but the id of {guid} is {right}; the game uses the id \
                     and not the GUID"
                );
                findings.push(Finding::new(
                    Rule::IdMatchesGuid,
                    slot_route(new, link.guid, slot),
                    detail,
                ));
            }
        }
        Ok(findings)
    }

    fn check_items(
        &self,
        position: usize,
        old: Option<View<'_>>,
        new: View<'_>,
    ) -> Result<Vec<Finding>, Error> {
        let mut findings = Vec::new();
        let field = new.child(position)?;
        let old_field = old.map(|old| old.child(position)).transpose()?;
        if old_field.is_some_and(|old| is_same(old, field)) {
            return Ok(findings);
        }
        let mut known = old_field
            .map(ids::guids_in)
            .transpose()?
            .unwrap_or_default();
        known.sort_unstable();
        for (slot, guid) in ids::guids_in(field)?.into_iter().enumerate() {
            if !guid.is_nil() && known.binary_search(&guid).is_err() && !self.lookup.has_item(guid)
            {
                let detail = format!("it refers to the item {guid}, which does not exist");
                findings.push(Finding::new(
                    Rule::ItemExists,
                    slot_route(new, position, slot),
                    detail,
                ));
            }
        }
        Ok(findings)
    }
}

/// The route of one GUID in the field at `position` of `owner`, which may be an array of them.
fn slot_route(owner: View<'_>, position: usize, slot: usize) -> Vec<usize> {
    match owner.child(position).map(|field| element_type(field.ty())) {
        Ok(Some(_)) => vec![position, slot],
        _ => vec![position],
    }
}

/// Pairs the elements of an array without keys: the equal ones at its end with each other, and the
/// rest by position.
fn by_position(old: &Elements<'_>, new: &Elements<'_>) -> Vec<Option<usize>> {
    let is_same_from_the_end = |back: &usize| {
        let both = old.get(old.len() - back).zip(new.get(new.len() - back));
        both.is_some_and(|(old, new)| is_same(old, new))
    };
    let suffix = (1..=old.len().min(new.len()))
        .take_while(is_same_from_the_end)
        .count();
    let old_position = |position: usize| match new.len() - position {
        back if back <= suffix => Some(old.len() - back),
        _ => (position < old.len() - suffix).then_some(position),
    };
    (0..new.len()).map(old_position).collect()
}

fn check_map(old: Option<View<'_>>, new: View<'_>) -> Result<Vec<Finding>, Error> {
    let Some(detail) = map::problem(new)? else {
        return Ok(Vec::new());
    };
    let mut finding = Finding::new(Rule::HashMap, Vec::new(), detail);
    if let Some(old) = old {
        if map::problem(old)?.is_some() {
            return Ok(Vec::new());
        }
        if Map::read(new)?.only_lacks_sorting(&Map::read(old)?) {
            finding.repair = Some(Repair::SortIntoBuckets);
        }
    }
    Ok(vec![finding])
}
