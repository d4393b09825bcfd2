//! A JSON Schema for the documents of one type.

use std::collections::HashSet;

use gamearc_kfc_resource::Type;
use gamearc_kfc_resource::registry::Kind;
use serde_json::{Map, Value, json};

use super::{adjust, header, pattern, steps};
use crate::query::shape::{element_type, is_bitmask, is_guid, is_number, without_optionals};
use crate::rules::variables;

/// The keys that can replace a value of any type.
const OPERATORS: &[&str] = &["$setting", "$copy", "$in", "$some"];

/// Returns a JSON Schema (draft 7) for a mod's documents of the type `ty`, as JSON text. An editor
/// can use it to complete and check field names, enum values and operators.
///
/// The schema accepts more than [`Edit::apply`](crate::Edit::apply) does. It does not check ranges,
/// queries of other resources, or documents of other types in an array of documents.
pub fn document_schema(ty: Type<'_>) -> String {
    let mut builder = Builder::default();
    let names = json!([ty.qualified_name(), ty.name(), ty.hash().to_string()]);
    let mut keys = builder.changes(ty, header::KEYS);
    keys.insert("$type".into(), json!({"enum": names}));
    let mut document = object(keys);
    document["required"] = json!(["$type"]);

    let mut definitions = Map::new();
    definitions.insert("document".into(), document);
    while let Some((role, ty)) = builder.queue.pop() {
        let definition = match role {
            Role::Value => builder.value(ty),
            Role::Pattern => builder.pattern(ty),
        };
        definitions.insert(role.key(ty), definition);
    }
    let document = json!({"$ref": "#/definitions/document"});
    let is_of_this_type = json!({"properties": {"$type": {"enum": names}}});
    let schema = json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": ty.qualified_name(),
        "if": {"type": "array"},
        "then": {"items": {"if": is_of_this_type, "then": document}},
        "else": document,
        "definitions": definitions,
    });
    format!("{schema:#}")
}

/// What a part of a document says about a value.
#[derive(Clone, Copy)]
enum Role {
    Value,
    Pattern,
}

impl Role {
    fn key(self, ty: Type<'_>) -> String {
        match self {
            Self::Value => format!("value-{}", ty.hash()),
            Self::Pattern => format!("pattern-{}", ty.hash()),
        }
    }
}

/// Types can contain themselves, so each is defined once, from a queue.
#[derive(Default)]
struct Builder<'t> {
    queued: HashSet<String>,
    queue: Vec<(Role, Type<'t>)>,
}

impl<'t> Builder<'t> {
    fn reference(&mut self, role: Role, ty: Type<'t>) -> Value {
        let key = role.key(ty);
        let reference = json!({"$ref": format!("#/definitions/{key}")});
        if self.queued.insert(key) {
            self.queue.push((role, ty));
        }
        reference
    }

    /// The members of an object that has the keys `others`, and the fields of `ty` if it has any.
    fn members(&mut self, role: Role, ty: Type<'t>, others: &[&str]) -> Map<String, Value> {
        let mut members: Map<_, _> = others
            .iter()
            .map(|&key| (key.into(), json!(true)))
            .collect();
        for field in without_optionals(ty).fields() {
            let reference = self.reference(role, field.ty);
            // A struct can have two fields of one name, with different types.
            let schema = match members.remove(field.name) {
                Some(first) => json!({"anyOf": [first, reference]}),
                None => reference,
            };
            members.insert(field.name.into(), schema);
        }
        members
    }

    /// The members of a document or a step, which selects values of `ty` and changes them.
    fn changes(&mut self, ty: Type<'t>, keys: &[&str]) -> Map<String, Value> {
        let mut members = self.members(Role::Value, ty, keys);
        members.insert("$where".into(), self.reference(Role::Pattern, ty));
        members
    }

    fn value(&mut self, outer: Type<'t>) -> Value {
        let ty = without_optionals(outer);
        let mut keys = OPERATORS.to_vec();
        match ty.kind() {
            Kind::Struct => {
                keys.push("$recurse");
                keys.extend(variables::data_field(ty).map(|_| variables::KEY));
            }
            Kind::BlobVariant => keys.extend(["$type", "$value", "$stored"]),
            Kind::BlobString => keys.push("$bytes"),
            _ if is_number(ty) => keys.extend(adjust::KEYS),
            _ if is_guid(ty) => keys.extend(["$text", "$refersTo"]),
            _ => {}
        }
        let mut members = self.members(Role::Value, ty, &keys);
        let element = element_type(ty);
        if let Some(element) = element {
            members.insert(
                "$edit".into(),
                json!({"type": "array", "items": self.step(element)}),
            );
            let value = self.reference(Role::Value, element);
            members.insert("$append".into(), json!({"type": "array", "items": value}));
        }
        let mut schema = object(members);
        schema["type"] = json_types(outer).into();
        if let Some(element) = element {
            schema["items"] = self.reference(Role::Value, element);
        }
        self.add_subtypes(&mut schema, Role::Value, ty);
        if ty.kind() == Kind::Enum {
            let names: Vec<_> = ty
                .resolved()
                .def()
                .values
                .iter()
                .map(|value| &value.name)
                .collect();
            schema["if"] = json!({"type": "string"});
            schema["then"] = json!({"enum": names});
        }
        schema
    }

    fn step(&mut self, element: Type<'t>) -> Value {
        let mut members = self.changes(element, steps::STEP_KEYS);
        for key in ["$from", "$after"] {
            members.insert(key.into(), self.reference(Role::Pattern, element));
        }
        members.insert("$new".into(), self.reference(Role::Value, element));
        let mut schema = object(members);
        self.add_subtypes(&mut schema, Role::Value, without_optionals(element));
        schema
    }

    /// A pattern that is not an object is a literal value, which is not checked.
    fn pattern(&mut self, outer: Type<'t>) -> Value {
        let ty = without_optionals(outer);
        let keys = [
            pattern::KEYS,
            &["$setting", "$bytes", "$some", "$type", "$value"],
        ]
        .concat();
        let mut members = self.members(Role::Pattern, ty, &keys);
        let itself = self.reference(Role::Pattern, outer);
        members.insert("$or".into(), json!({"type": "array", "items": itself}));
        members.insert("$not".into(), itself);
        if let Some(element) = element_type(ty) {
            members.insert("$any".into(), self.reference(Role::Pattern, element));
        }
        let mut schema = json!({"properties": members, "additionalProperties": false});
        self.add_subtypes(&mut schema, Role::Pattern, ty);
        schema
    }

    /// If `ty` is a variant, makes `$value` depend on the subtype that `$type` names.
    fn add_subtypes(&mut self, schema: &mut Value, role: Role, ty: Type<'t>) {
        let Some(base) = ty.inner().filter(|_| ty.kind() == Kind::BlobVariant) else {
            return;
        };
        let mut all_names = Vec::new();
        let mut cases = Vec::new();
        for subtype in ty.registry().types().filter(|subtype| subtype.is_a(base)) {
            let mut names = vec![subtype.qualified_name(), subtype.name()];
            names.dedup();
            cases.push(json!({
                "if": {
                    "type": "object",
                    "required": ["$type"],
                    "properties": {"$type": {"enum": names}},
                },
                "then": {"properties": {"$value": self.reference(role, subtype)}},
            }));
            all_names.extend(names);
        }
        all_names.sort_unstable();
        all_names.dedup();
        schema["properties"]["$type"] = json!({"enum": all_names});
        schema["allOf"] = cases.into();
    }
}

fn object(members: Map<String, Value>) -> Value {
    let mut schema = json!({"type": "object", "additionalProperties": false});
    schema["properties"] = members.into();
    schema
}

/// The JSON types that can be given for a value. An object can always be, for an operator.
fn json_types(outer: Type<'_>) -> Vec<&'static str> {
    let ty = without_optionals(outer);
    let plain: &[_] = match ty.kind() {
        // Strings spell NaN, odd bools, enum values, and the GUID that an id is made of.
        Kind::Bool => &["boolean", "string"],
        Kind::Struct | Kind::BlobString => &["string"],
        Kind::BlobArray | Kind::StaticArray => &["array"],
        Kind::BlobVariant => &[],
        _ if is_bitmask(ty) => &["array", "number"],
        _ if is_guid(ty) => &["string"],
        _ => &["number", "string"],
    };
    let is_nullable =
        outer.kind() == Kind::BlobOptional || ty.kind() == Kind::BlobVariant || is_guid(ty);
    let mut types = [&["object"], plain].concat();
    types.extend(is_nullable.then_some("null"));
    types
}
