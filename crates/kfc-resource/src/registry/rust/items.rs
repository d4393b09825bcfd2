//! The declarations of structs and enums.
//!
//! The game's names reach the source only as identifiers that were made from them, or escaped.

use std::collections::HashSet;

use super::names::{Scope, camel_case, escape_keyword, snake_case, upper_camel_case};
use super::{Generator, Item, integer};
use crate::Error;
use crate::registry::node::{Int, Names, Shape};
use crate::registry::{Kind, Type};

const DERIVES: &str = "Debug, Clone, PartialEq";
const PLAIN_ENUM_DERIVES: &str = "Debug, Clone, Copy, PartialEq, Eq, Hash";

impl Generator<'_> {
    pub(super) fn declare(&mut self, item: Item) -> Result<(), Error> {
        let name = self.name_of(item);
        self.line("");
        let ty = match item {
            Item::Type(index) => self.registry.at(index),
            Item::Subtypes(base) => return self.subtypes(&name, self.registry.at(base)),
        };
        self.line(format!("/// {}", quoted(ty)));
        let is_typedef = ty.resolved().index() != ty.index();
        match &ty.node().shape {
            Shape::Struct(_) if !is_typedef => self.structure(&name, ty)?,
            Shape::Enum(int, names) if !is_typedef => self.enumeration(&name, *int, names),
            Shape::Editor | Shape::Broken(..) => self.empty_enum(&name),
            // Only a root gets here.
            _ => {
                let target = self.type_text(ty, 0)?;
                self.line(format!("pub type {name} = {target};"));
            }
        }
        Ok(())
    }

    fn line(&mut self, line: impl Into<String>) {
        self.lines.push(line.into());
    }

    fn derive(&mut self, traits: &str) {
        self.uses_serde = true;
        self.line(format!("#[derive({traits}, Serialize, Deserialize)]"));
    }

    /// Gives the next field or variant the key `wanted`, unless it has that as its `default`.
    fn rename(&mut self, default: &str, wanted: &str) {
        if default != wanted {
            self.line(format!("    #[serde(rename = {wanted:?})]"));
        }
    }

    fn structure(&mut self, name: &str, ty: Type<'_>) -> Result<(), Error> {
        self.derive(DERIVES);
        let keys: HashSet<_> = ty.fields().map(|field| field.name).collect();
        if keys.is_empty() {
            self.line(format!("pub struct {name} {{}}"));
            return Ok(());
        }
        if keys.len() < ty.fields().len() {
            return self.tuple_struct(name, ty);
        }
        self.line(r#"#[serde(rename_all = "camelCase")]"#);
        self.line(format!("pub struct {name} {{"));
        let mut scope = Scope::without(&[]);
        for field in ty.fields() {
            let identifier = scope.take(&snake_case(field.name), "_");
            let field_type = self.type_text(field.ty, 0)?;
            self.describe(field.ty, &field_type);
            self.rename(&camel_case(&identifier), field.name);
            let identifier = escape_keyword(&identifier);
            self.line(format!("    pub {identifier}: {field_type},"));
        }
        self.line("}");
        Ok(())
    }

    /// Documents what the Rust type of a field, which is written as `text`, does not show.
    fn describe(&mut self, ty: Type<'_>, text: &str) {
        match (&ty.node().shape, ty.inner()) {
            (Shape::Reference, Some(target)) => {
                self.line(format!("    /// A reference to {}.", quoted(target)));
            }
            (Shape::Array { len, .. }, _) if text.starts_with("Vec<") => {
                self.line(format!("    /// Its length must be {len}."));
            }
            _ => {}
        }
    }

    /// Declares a struct that repeats the name of an inherited field. Only their positions tell
    /// the two apart.
    fn tuple_struct(&mut self, name: &str, ty: Type<'_>) -> Result<(), Error> {
        self.line(format!("pub struct {name}("));
        for field in ty.fields() {
            let field_type = self.type_text(field.ty, 0)?;
            self.line(format!("    /// `{}`", field.name.escape_debug()));
            self.line(format!("    pub {field_type},"));
        }
        self.line(");");
        Ok(())
    }

    fn enumeration(&mut self, name: &str, int: Int, names: &Names) {
        self.derive(PLAIN_ENUM_DERIVES);
        self.line(format!("pub enum {name} {{"));
        let mut scope = Scope::without(&["Self"]);
        let mut values = HashSet::new();
        // A value is always read as its first name, so a variant for another would never match.
        for value in names.all.iter().filter(|value| values.insert(value.bits)) {
            if let Some(first) = names.name_of(value.bits) {
                let variant = scope.take(&upper_camel_case(&first.text, "Value"), "");
                self.rename(&variant, &first.text);
                self.line(format!("    {variant},"));
            }
        }
        let unnamed = scope.take("Unnamed", "");
        self.line("    #[serde(untagged)]");
        self.line(format!("    {unnamed}({}),", integer(int)));
        self.line("}");
    }

    fn empty_enum(&mut self, name: &str) {
        self.line("///");
        self.line("/// No such value can be stored.");
        self.derive(DERIVES);
        self.line(format!("pub enum {name} {{}}"));
    }

    fn subtypes(&mut self, name: &str, base: Type<'_>) -> Result<(), Error> {
        let registry = self.registry;
        let can_be_held = |ty: &Type<'_>| {
            // A variant names its type by hash, which leads to the type itself and not a typedef.
            let named = registry.by_hash(ty.hash()).map(Type::index);
            let is_struct = ty.kind() == Kind::Struct && ty.resolved().index() == ty.index();
            is_struct && named == Some(ty.index()) && ty.is_a(base)
        };
        let mut subtypes: Vec<_> = registry.types().filter(can_be_held).collect();
        // The order of the registry differs from build to build.
        subtypes.sort_by_key(|ty| ty.qualified_name());

        self.line(format!(
            "/// {}, or a struct that derives from it.",
            quoted(base)
        ));
        if subtypes.is_empty() {
            self.empty_enum(name);
            return Ok(());
        }
        self.derive(DERIVES);
        self.line(r#"#[serde(tag = "$type", content = "$value")]"#);
        self.line(format!("pub enum {name} {{"));
        let mut scope = Scope::without(&["Self"]);
        for ty in subtypes {
            let variant = scope.take(&upper_camel_case(ty.name(), "Type"), "");
            let content = self.held_text(ty, 0)?;
            self.rename(&variant, ty.qualified_name());
            self.line(format!("    {variant}({content}),"));
        }
        self.line("}");
        Ok(())
    }
}

/// The qualified name of `ty`, for a doc comment.
fn quoted(ty: Type<'_>) -> String {
    format!("`{}`", ty.qualified_name().escape_debug())
}
