//! Validating the types once, and turning each into a [`Node`].

use std::mem;
use std::sync::Arc;

use super::node::{Int, Member, Members, Names, Node, Shape};
use super::outline::Outline;
use super::table::TypeTable;
use super::{Kind, TypeIndex};

/// What is wrong with the description of a type.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TypeFault {
    /// Its kind has this unknown ordinal.
    #[error("it has the unknown kind {0}")]
    UnknownKind(u8),
    /// Its inner type, or a field's type, is absent or out of range.
    #[error("it refers to a type that is not in the registry")]
    MissingType,
    /// An enum's inner type is not an integer, or a struct's base is not a struct.
    #[error("its inner type is of the wrong kind")]
    WrongInnerKind,
    /// It contains itself inline, or is nested too deeply to check.
    #[error("it contains itself, or is nested too deeply")]
    Cycle,
    /// It has this alignment, which is not a power of two.
    #[error("its alignment, {0}, is not a power of two")]
    Alignment(u16),
    /// Its size does not fit its kind or its elements.
    #[error("its size is {found}, but should be {expected}")]
    Size {
        /// The size that its kind needs.
        expected: u64,
        /// The stated size.
        found: u32,
    },
    /// The field of this name reaches past the end of the struct.
    #[error("its field `{0}` extends past the end of the struct")]
    FieldOutside(Arc<str>),
    /// It has far more values than bytes, so reading it would take too long.
    #[error("it has far more values than its size allows")]
    Implausible,
}

/// Deeper than any value can nest, and shallow enough for the stack.
const DEEPEST: usize = 192;
/// The most values that one byte can be part of.
const VALUES_PER_BYTE: u64 = 256;

/// Why a type is broken.
struct Fault {
    /// The type itself, or one that it holds in place.
    culprit: TypeIndex,
    what: TypeFault,
}

impl TypeFault {
    fn of(self, culprit: TypeIndex) -> Fault {
        Fault {
            culprit,
            what: self,
        }
    }
}

struct Compiler<'a> {
    table: &'a TypeTable,
    /// The types that are being compiled. Meeting one of them again means that it contains itself.
    underway: Vec<TypeIndex>,
    /// How many more fields may be flattened.
    members_left: usize,
}

/// How many fields may be flattened in all. Each struct copies those of its bases, and this keeps
/// the copies in proportion to the input.
pub(super) fn most_members(type_count: usize, field_count: usize) -> usize {
    16 * (type_count + field_count) + 4096
}

/// Gives every type its node.
pub(super) fn all(table: &TypeTable) {
    let field_counts = table.indices().map(|index| table.def(index).fields.len());
    let mut compiler = Compiler {
        table,
        underway: Vec::new(),
        members_left: most_members(table.len(), field_counts.sum()),
    };
    for index in table.indices() {
        compiler.compile(index);
    }
}

/// Gives one of a [tame](super::nesting) table's types its node, and those that it holds in place.
#[cold]
pub(super) fn one(table: &TypeTable, index: TypeIndex) -> &Node {
    let mut compiler = Compiler {
        table,
        underway: Vec::new(),
        members_left: usize::MAX,
    };
    compiler.compile(index)
}

fn broken(def: &Outline, index: TypeIndex, fault: Fault) -> Node {
    Node {
        shape: Shape::Broken(fault.culprit, fault.what),
        size: 0,
        alignment: 1,
        needs_walk: true,
        target: index,
        kind: def.kind,
        inner: def.inner,
        value_count: 1,
    }
}

fn wrong_size(def: &Outline, expected: u64) -> TypeFault {
    let found = def.size;
    TypeFault::Size { expected, found }
}

/// Checks what can be told without looking at other types.
fn check_size_and_alignment(def: &Outline) -> Result<(), TypeFault> {
    if !def.alignment.max(1).is_power_of_two() {
        return Err(TypeFault::Alignment(def.alignment));
    }
    let Some(expected) = def.kind.fixed_size() else {
        return Ok(());
    };
    // A record that points at something may be padded, where a number may not.
    if def.size == expected || (def.size > expected && def.kind.is_record()) {
        Ok(())
    } else {
        Err(wrong_size(def, expected.into()))
    }
}

/// The node of a type that holds no other values in place.
fn leaf(def: &Outline, index: TypeIndex, shape: Shape) -> Node {
    Node {
        needs_walk: shape.has_blob() || matches!(shape, Shape::Editor),
        shape,
        size: def.size as usize,
        alignment: def.alignment.max(1).into(),
        target: index,
        kind: def.kind,
        inner: def.inner,
        value_count: 1,
    }
}

impl<'a> Compiler<'a> {
    /// The node of the type at `index`, which is built on the first call.
    ///
    /// No cell is held meanwhile. Threads that race build equal nodes, and one is kept.
    fn compile(&mut self, index: TypeIndex) -> &'a Node {
        let cell = &self.table.nodes[index.get()];
        if let Some(node) = cell.get() {
            return node;
        }
        self.underway.push(index);
        let mut def = self.table.outline(index);
        let node = match self.build(&mut def, index) {
            Ok(node) => node,
            Err(fault) => broken(&def, index, fault),
        };
        self.underway.pop();
        cell.get_or_init(|| node)
    }

    /// Checks that a type which `owner` refers to exists.
    fn existing(&self, owner: TypeIndex, index: Option<TypeIndex>) -> Result<TypeIndex, Fault> {
        match index {
            Some(index) if index.get() < self.table.len() => Ok(index),
            _ => Err(TypeFault::MissingType.of(owner)),
        }
    }

    /// The node of a type that `owner` holds in place. If that is broken, so is `owner`.
    fn part(&mut self, owner: TypeIndex, index: Option<TypeIndex>) -> Result<&'a Node, Fault> {
        let index = self.existing(owner, index)?;
        let is_new = self.table.nodes[index.get()].get().is_none();
        if is_new && (self.underway.len() >= DEEPEST || self.underway.contains(&index)) {
            return Err(TypeFault::Cycle.of(index));
        }
        let node = self.compile(index);
        match &node.shape {
            Shape::Broken(culprit, what) => Err(what.clone().of(*culprit)),
            _ => Ok(node),
        }
    }

    /// Moves the fields or values of `def` into the node.
    fn build(&mut self, def: &mut Outline, index: TypeIndex) -> Result<Node, Fault> {
        check_size_and_alignment(def).map_err(|fault| fault.of(index))?;
        let width = def.size as u8;
        let unsigned = Int {
            width,
            signed: false,
        };
        let signed = Int {
            width,
            signed: true,
        };
        let shape = match def.kind {
            Kind::Unknown(ordinal) => return Err(TypeFault::UnknownKind(ordinal).of(index)),
            Kind::Typedef => return self.typedef(def, index),
            Kind::Struct => return self.structure(def, index),
            Kind::StaticArray => return self.static_array(def, index),
            Kind::None => Shape::Unit,
            Kind::Bool => Shape::Bool,
            Kind::Uint8 | Kind::Uint16 | Kind::Uint32 | Kind::Uint64 => Shape::Int(unsigned),
            Kind::Sint8 | Kind::Sint16 | Kind::Sint32 | Kind::Sint64 => Shape::Int(signed),
            Kind::Float32 => Shape::F32,
            Kind::Float64 => Shape::F64,
            Kind::Guid => Shape::Guid,
            Kind::ObjectReference => Shape::Reference,
            Kind::Enum => self.enumeration(def, index)?,
            Kind::Bitmask8 | Kind::Bitmask16 | Kind::Bitmask32 | Kind::Bitmask64 => {
                Shape::Mask(unsigned, self.flag_names(def, index))
            }
            Kind::BlobString => Shape::Text,
            Kind::BlobArray => Shape::List(self.existing(index, def.inner)?),
            Kind::BlobOptional => Shape::Optional(self.existing(index, def.inner)?),
            Kind::BlobVariant => Shape::Variant(self.existing(index, def.inner)?),
            Kind::DsArray | Kind::DsString | Kind::DsOptional | Kind::DsVariant => Shape::Editor,
        };
        Ok(leaf(def, index, shape))
    }

    fn typedef(&mut self, def: &Outline, index: TypeIndex) -> Result<Node, Fault> {
        let mut node = self.part(index, def.inner)?.clone();
        node.alignment = node.alignment.max(def.alignment.into());
        Ok(node)
    }

    fn enumeration(&mut self, def: &mut Outline, index: TypeIndex) -> Result<Shape, Fault> {
        let Shape::Int(int) = self.part(index, def.inner)?.shape else {
            return Err(TypeFault::WrongInnerKind.of(index));
        };
        if u32::from(int.width) != def.size {
            return Err(wrong_size(def, int.width.into()).of(index));
        }
        let names = Names::new(mem::take(&mut def.values), int);
        Ok(Shape::Enum(int, Arc::new(names)))
    }

    /// The names of a bitmask's bits. Without a valid enum it has none, and can still be read.
    fn flag_names(&mut self, def: &Outline, index: TypeIndex) -> Arc<Names> {
        let inner = self.part(index, def.inner);
        match inner.map(|node| &node.shape) {
            Ok(Shape::Enum(_, names)) => Arc::clone(names),
            _ => Arc::default(),
        }
    }

    fn static_array(&mut self, def: &Outline, index: TypeIndex) -> Result<Node, Fault> {
        let element = self.part(index, def.inner)?;
        let len = u64::from(def.count);
        let needed = element.size as u64 * len;
        if needed > def.size.into() {
            return Err(wrong_size(def, needed).of(index));
        }
        let shape = Shape::Array {
            element: self.existing(index, def.inner)?,
            len: len as usize,
        };
        let values_inside = element.value_count.saturating_mul(len);
        plausible(Node {
            needs_walk: element.needs_walk,
            value_count: values_inside.saturating_add(1),
            ..leaf(def, index, shape)
        })
    }

    fn structure(&mut self, def: &mut Outline, index: TypeIndex) -> Result<Node, Fault> {
        let all = self.members(def, index)?;
        let mut walked = Vec::new();
        let mut value_count = 1_u64;
        for (position, member) in (0..).zip(&all) {
            let field = self.part(index, Some(member.ty))?;
            // An empty base takes no room, so it is the fields that must fit, and not the base.
            if u64::from(member.offset) + field.size as u64 > def.size.into() {
                return Err(TypeFault::FieldOutside(Arc::clone(&member.name)).of(index));
            }
            value_count = value_count.saturating_add(field.value_count);
            if field.needs_walk {
                walked.push(position);
            }
        }
        let needs_walk = !walked.is_empty();
        let shape = Shape::Struct(Arc::new(Members { all, walked }));
        plausible(Node {
            needs_walk,
            value_count,
            ..leaf(def, index, shape)
        })
    }

    /// A struct's inherited fields, and then its own.
    fn members(&mut self, def: &mut Outline, index: TypeIndex) -> Result<Vec<Member>, Fault> {
        let inherited = match def.inner {
            None => &[][..],
            base => match &self.part(index, base)?.shape {
                Shape::Struct(members) => &members.all,
                _ => return Err(TypeFault::WrongInnerKind.of(index)),
            },
        };
        let count = inherited.len() + def.fields.len();
        if count > self.members_left {
            return Err(TypeFault::Implausible.of(index));
        }
        self.members_left -= count;
        let own = mem::take(&mut def.fields);
        if inherited.is_empty() {
            return Ok(own);
        }
        Ok(inherited.iter().cloned().chain(own).collect())
    }
}

/// Refuses a struct or array with far more values than bytes.
fn plausible(node: Node) -> Result<Node, Fault> {
    if node.value_count > (node.size as u64 + 1) * VALUES_PER_BYTE {
        return Err(TypeFault::Implausible.of(node.target));
    }
    Ok(node)
}
