//! Writing types as Rust source for serde.

mod items;
mod names;

use std::collections::{HashMap, VecDeque};

use self::names::{Scope, upper_camel_case};
use super::node::{Int, Shape};
use super::{Registry, Type, TypeIndex};
use crate::Error;

/// The names that the source uses itself, or that would hide a well-known one from its user.
const RESERVED: [&str; 14] = [
    "Box",
    "Default",
    "Deserialize",
    "Err",
    "Guid",
    "None",
    "Ok",
    "Option",
    "Result",
    "Self",
    "Serialize",
    "Some",
    "String",
    "Vec",
];
/// Serde implements its traits for arrays up to this length.
const LONGEST_ARRAY: usize = 32;
/// In bytes. Larger arrays are kept off the stack.
const LARGEST_ARRAY: usize = 4096;

impl Registry {
    /// Generates Rust source that declares the types `roots` and every type that they can contain,
    /// for [`View::deserialize`](crate::View::deserialize) and [`Type::serialize`].
    ///
    /// The source needs `serde` with its `derive` feature, and imports
    /// [`Guid`](crate::Guid) from `gamearc::kfc_resource`. If you use this crate alone, change that
    /// line.
    ///
    /// | in the game | in Rust |
    /// |---|---|
    /// | struct | a struct with fields in snake case, those of its bases first. If two fields have one name, a tuple struct |
    /// | enum | an enum, whose last variant holds any number that has no name |
    /// | bitmask | a `Vec` of that enum |
    /// | GUID, reference | `Option<Guid>` |
    /// | variant of `Base` | `Option<AnyBase>`, an enum of all the structs that derive from `Base` |
    /// | fixed array | an array. Above 32 elements or 4 KiB, a `Vec` whose length is checked when it is written |
    /// | typedef | its target |
    /// | a type that cannot be stored | an enum without variants |
    ///
    /// Each type keeps its short name. If that name is taken, its namespace or a number is added;
    /// the roots are named first.
    ///
    /// A resource that is read and written again keeps its bytes, those of NaNs included, with two
    /// exceptions: a bool above 1 becomes 1, and a variant that holds a base without fields becomes
    /// empty. Reading fails on a string that is not UTF-8, and on a variant that holds a struct
    /// which does not derive from its base.
    ///
    /// Fails if a root is [not found](Self::find) or cannot be stored, or if arrays or optionals
    /// contain each other without a struct between them.
    ///
    /// ```
    /// # let registry = gamearc_samples::kfc::registry(gamearc_samples::kfc::Layout::Release);
    /// let source = registry.to_rust(&["ItemInfo"])?;
    /// assert!(source.contains("pub max_stack_size: u16,"));
    /// # Ok::<(), gamearc_kfc_resource::Error>(())
    /// ```
    pub fn to_rust(&self, roots: &[&str]) -> Result<String, Error> {
        let mut generator = Generator {
            registry: self,
            scope: Scope::without(&RESERVED),
            names: HashMap::new(),
            undeclared: VecDeque::new(),
            lines: Vec::new(),
            uses_guid: false,
            uses_serde: false,
        };
        for name in roots {
            let root = self.find(name)?;
            if matches!(root.node().shape, Shape::Editor | Shape::Broken(..)) {
                return Err(self.unusable(root.node()));
            }
            generator.name_of(Item::Type(root.index()));
        }
        // A queue instead of recursion, because types can contain each other to any depth.
        while let Some(item) = generator.undeclared.pop_front() {
            generator.declare(item)?;
        }
        Ok(generator.finish())
    }
}

/// Something that has a declaration and a name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Item {
    Type(TypeIndex),
    /// The enum of the structs that a variant with this base can hold.
    Subtypes(TypeIndex),
}

struct Generator<'a> {
    registry: &'a Registry,
    scope: Scope,
    names: HashMap<Item, String>,
    /// The items that are named and not declared yet.
    undeclared: VecDeque<Item>,
    lines: Vec<String>,
    /// An import that is not used would cause a warning.
    uses_guid: bool,
    uses_serde: bool,
}

impl Generator<'_> {
    /// The name of `item`, which will be declared.
    fn name_of(&mut self, item: Item) -> String {
        if let Some(name) = self.names.get(&item) {
            return name.clone();
        }
        let (prefix, index) = match item {
            Item::Type(index) => ("", index),
            Item::Subtypes(base) => ("Any", base),
        };
        let ty = self.registry.at(index);
        let mut wanted = format!("{prefix}{}", upper_camel_case(ty.name(), "Type"));
        if !self.scope.is_free(&wanted) {
            let qualified = format!("{} {}", namespace(ty), ty.name());
            wanted = format!("{prefix}{}", upper_camel_case(&qualified, "Type"));
        }
        let name = self.scope.take(&wanted, "");
        self.names.insert(item, name.clone());
        self.undeclared.push_back(item);
        name
    }

    /// How the type of a field is written. `depth` counts the arrays and optionals around it.
    fn type_text(&mut self, ty: Type<'_>, depth: usize) -> Result<String, Error> {
        let registry = self.registry;
        let depth = registry.deeper(depth)?;
        let node = ty.node();
        Ok(match node.shape {
            Shape::Unit => "()".to_owned(),
            Shape::Bool => "bool".to_owned(),
            Shape::Int(int) => integer(int),
            Shape::F32 => "f32".to_owned(),
            Shape::F64 => "f64".to_owned(),
            Shape::Text => "String".to_owned(),
            Shape::Guid | Shape::Reference => {
                self.uses_guid = true;
                "Option<Guid>".to_owned()
            }
            Shape::Enum(..) | Shape::Struct(_) | Shape::Editor | Shape::Broken(..) => {
                self.name_of(Item::Type(node.target))
            }
            Shape::Mask(..) => match ty.inner() {
                Some(flag) if matches!(flag.node().shape, Shape::Enum(..)) => {
                    format!("Vec<{}>", self.type_text(flag, depth)?)
                }
                _ => "Vec<u8>".to_owned(),
            },
            Shape::Array { element, len } if len <= LONGEST_ARRAY && node.size <= LARGEST_ARRAY => {
                format!("[{}; {len}]", self.type_text(registry.at(element), depth)?)
            }
            Shape::Array { element, .. } | Shape::List(element) => {
                format!("Vec<{}>", self.type_text(registry.at(element), depth)?)
            }
            Shape::Optional(inner) => {
                format!("Option<{}>", self.held_text(registry.at(inner), depth)?)
            }
            Shape::Variant(base) => {
                let base = registry.node(base).target;
                format!("Option<{}>", self.name_of(Item::Subtypes(base)))
            }
        })
    }

    /// Like [`type_text`](Self::type_text), for the content of an optional or a variant. That can
    /// contain its owner if it has blobs of its own, and then Rust needs a `Box`.
    fn held_text(&mut self, ty: Type<'_>, depth: usize) -> Result<String, Error> {
        let text = self.type_text(ty, depth)?;
        let node = ty.node();
        if node.needs_walk && !node.shape.has_blob() {
            return Ok(format!("Box<{text}>"));
        }
        Ok(text)
    }

    fn finish(self) -> String {
        let mut lines = vec!["// Generated by gamearc from the game's types.".to_owned()];
        if self.uses_guid || self.uses_serde {
            lines.push(String::new());
        }
        if self.uses_guid {
            lines.push("use gamearc::kfc_resource::Guid;".to_owned());
        }
        if self.uses_serde {
            lines.push("use serde::{Deserialize, Serialize};".to_owned());
        }
        lines.extend(self.lines);
        lines.join("\n") + "\n"
    }
}

/// The innermost namespace of `ty`, such as `ecs`.
fn namespace(ty: Type<'_>) -> &str {
    let outer = ty.qualified_name().strip_suffix(ty.name());
    let outer = outer.unwrap_or_default().trim_end_matches(':');
    outer.rsplit("::").next().unwrap_or_default()
}

fn integer(int: Int) -> String {
    let sign = if int.signed { 'i' } else { 'u' };
    format!("{sign}{}", 8 * int.width)
}
