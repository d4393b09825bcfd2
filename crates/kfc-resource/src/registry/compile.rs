//! Validating the types once, and turning each into a [`Node`].

use std::sync::Arc;

use super::node::{Int, Member, Members, Names, Node, Quoted, Shape};
use super::{Kind, TypeDef, TypeIndex};

/// What is wrong with the description of a type.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TypeFault {
    /// Its kind has this unknown ordinal.
    #[error("its kind, {0}, is unknown")]
    UnknownKind(u8),
    /// Its inner type, or a field's type, is absent or out of range.
    #[error("it is made of a type that the registry lacks")]
    MissingType,
    /// An enum's inner type is no integer, or a struct's base is no struct.
    #[error("its inner type is of the wrong kind")]
    WrongInnerKind,
    /// It holds itself in place, or nests too deep to tell.
    #[error("it contains itself, or nests without end")]
    Cycle,
    /// Its alignment is this, which is no power of two.
    #[error("its alignment, {0}, is not a power of two")]
    Alignment(u16),
    /// Its size does not fit its kind or its elements.
    #[error("its size is {found}, where {expected} belongs")]
    Size {
        /// The size that its kind needs.
        expected: u64,
        /// The stated size.
        found: u32,
    },
    /// The field of this name reaches past the end of the struct.
    #[error("its field `{0}` reaches past its end")]
    FieldOutside(Arc<str>),
    /// It holds far more values than bytes, so that reading it would take time out of all proportion.
    #[error("it holds far more values than it has bytes")]
    Implausible,
}

/// Deeper than any value can nest, and shallow enough for the stack.
const DEEPEST: usize = 192;
/// The most values that one byte can be part of.
const VALUES_PER_BYTE: u64 = 256;

type Fault = (TypeIndex, TypeFault);

#[derive(Clone)]
enum State {
    Waiting,
    Underway,
    Done(Node),
}

struct Compiler<'a> {
    defs: &'a [TypeDef],
    states: Vec<State>,
    /// Each struct copies the fields of its bases; this keeps the copies in proportion to the input.
    members_left: usize,
}

pub(super) fn compile(defs: &[TypeDef]) -> Vec<Node> {
    let members_left = 16 * defs.iter().map(|def| def.fields.len() + 1).sum::<usize>() + 4096;
    let mut compiler = Compiler {
        defs,
        states: vec![State::Waiting; defs.len()],
        members_left,
    };
    (0..defs.len() as u32)
        .map(|index| compiler.node(TypeIndex(index), 0))
        .collect()
}

fn broken(index: TypeIndex, (culprit, fault): Fault) -> Node {
    Node {
        shape: Shape::Broken(culprit, fault),
        size: 0,
        alignment: 1,
        needs_walk: true,
        target: index,
        weight: 1,
    }
}

impl Compiler<'_> {
    fn node(&mut self, index: TypeIndex, depth: usize) -> Node {
        match &self.states[index.get()] {
            State::Done(node) => return node.clone(),
            State::Waiting if depth < DEEPEST => {}
            State::Waiting | State::Underway => return broken(index, (index, TypeFault::Cycle)),
        }
        self.states[index.get()] = State::Underway;
        let node = self
            .build(index, depth + 1)
            .unwrap_or_else(|fault| broken(index, fault));
        self.states[index.get()] = State::Done(node.clone());
        node
    }

    fn existing(&self, owner: TypeIndex, index: Option<TypeIndex>) -> Result<TypeIndex, Fault> {
        index
            .filter(|index| index.get() < self.defs.len())
            .ok_or((owner, TypeFault::MissingType))
    }

    /// A type that `owner` holds in place, and so cannot do without.
    fn part(
        &mut self,
        owner: TypeIndex,
        index: Option<TypeIndex>,
        depth: usize,
    ) -> Result<Node, Fault> {
        match self.node(self.existing(owner, index)?, depth) {
            Node {
                shape: Shape::Broken(culprit, fault),
                ..
            } => Err((culprit, fault)),
            sound => Ok(sound),
        }
    }

    fn build(&mut self, index: TypeIndex, depth: usize) -> Result<Node, Fault> {
        let def = &self.defs[index.get()];
        let wrong_size = |expected: u64| {
            (
                index,
                TypeFault::Size {
                    expected,
                    found: def.size,
                },
            )
        };
        if !def.alignment.max(1).is_power_of_two() {
            return Err((index, TypeFault::Alignment(def.alignment)));
        }
        // A record that points at something may be padded, where a number may not.
        let is_wrong =
            |&expected: &u32| def.size < expected || (def.size > expected && !def.kind.is_record());
        if let Some(expected) = def.kind.fixed_size().filter(is_wrong) {
            return Err(wrong_size(expected.into()));
        }
        let alignment = usize::from(def.alignment.max(1));
        let int = |signed| Int {
            width: def.size as u8,
            signed,
        };
        let (mut needs_walk, mut weight) = (false, 1);
        let shape = match def.kind {
            Kind::Unknown(ordinal) => return Err((index, TypeFault::UnknownKind(ordinal))),
            Kind::Typedef => {
                let target = self.part(index, def.inner, depth)?;
                return Ok(Node {
                    alignment: alignment.max(target.alignment),
                    ..target
                });
            }
            Kind::None => Shape::Unit,
            Kind::Bool => Shape::Bool,
            Kind::Uint8 | Kind::Uint16 | Kind::Uint32 | Kind::Uint64 => Shape::Int(int(false)),
            Kind::Sint8 | Kind::Sint16 | Kind::Sint32 | Kind::Sint64 => Shape::Int(int(true)),
            Kind::Float32 => Shape::F32,
            Kind::Float64 => Shape::F64,
            Kind::Guid => Shape::Guid,
            Kind::ObjectReference => Shape::Reference,
            Kind::Enum => match self.part(index, def.inner, depth)?.shape {
                Shape::Int(int) if u32::from(int.width) == def.size => {
                    Shape::Enum(int, Arc::new(Names::new(&def.values, int)))
                }
                Shape::Int(int) => return Err(wrong_size(int.width.into())),
                _ => return Err((index, TypeFault::WrongInnerKind)),
            },
            // The bits can be read without their names.
            Kind::Bitmask8 | Kind::Bitmask16 | Kind::Bitmask32 | Kind::Bitmask64 => {
                match self.part(index, def.inner, depth) {
                    Ok(Node {
                        shape: Shape::Enum(_, names),
                        ..
                    }) => Shape::Mask(int(false), names),
                    _ => Shape::Mask(int(false), Arc::default()),
                }
            }
            Kind::Struct => {
                let members = self.members(index, depth, &mut weight)?;
                needs_walk = !members.walked.is_empty();
                Shape::Struct(Arc::new(members))
            }
            Kind::StaticArray => {
                let element = self.part(index, def.inner, depth)?;
                let needed = element.size as u64 * u64::from(def.count);
                if needed > def.size.into() {
                    return Err(wrong_size(needed));
                }
                (needs_walk, weight) = (
                    element.needs_walk,
                    element
                        .weight
                        .saturating_mul(def.count.into())
                        .saturating_add(1),
                );
                Shape::Array {
                    element: self.existing(index, def.inner)?,
                    len: def.count as usize,
                }
            }
            Kind::BlobString => Shape::Text,
            Kind::BlobArray => Shape::List(self.existing(index, def.inner)?),
            Kind::BlobOptional => Shape::Optional(self.existing(index, def.inner)?),
            Kind::BlobVariant => Shape::Variant(self.existing(index, def.inner)?),
            Kind::DsArray | Kind::DsString | Kind::DsOptional | Kind::DsVariant => Shape::Editor,
        };
        if weight > (u64::from(def.size) + 1) * VALUES_PER_BYTE {
            return Err((index, TypeFault::Implausible));
        }
        needs_walk |= matches!(
            shape,
            Shape::Text | Shape::List(_) | Shape::Optional(_) | Shape::Variant(_) | Shape::Editor
        );
        Ok(Node {
            shape,
            size: def.size as usize,
            alignment,
            needs_walk,
            target: index,
            weight,
        })
    }

    fn members(
        &mut self,
        index: TypeIndex,
        depth: usize,
        weight: &mut u64,
    ) -> Result<Members, Fault> {
        let def = &self.defs[index.get()];
        let inherited = match def
            .inner
            .map(|base| self.part(index, Some(base), depth))
            .transpose()?
        {
            None => Arc::default(),
            Some(Node {
                shape: Shape::Struct(members),
                ..
            }) => members,
            Some(_) => return Err((index, TypeFault::WrongInnerKind)),
        };
        let count = inherited.all.len() + def.fields.len();
        self.members_left = self
            .members_left
            .checked_sub(count)
            .ok_or((index, TypeFault::Implausible))?;
        let own = def.fields.iter().map(|field| Member {
            quoted: Quoted::new(&field.name),
            offset: u32::try_from(field.offset).unwrap_or(u32::MAX),
            ty: field.ty,
            name: field.name.as_str().into(),
        });
        let mut members = Members {
            all: inherited.all.iter().cloned().chain(own).collect(),
            walked: Vec::new(),
        };
        for (member, position) in members.all.iter().zip(0..) {
            let node = self.part(index, Some(member.ty), depth)?;
            // An empty base takes no room, so it is the fields that must fit, and not the base.
            if u64::from(member.offset) + node.size as u64 > def.size.into() {
                return Err((index, TypeFault::FieldOutside(Arc::clone(&member.name))));
            }
            *weight = weight.saturating_add(node.weight);
            members.walked.extend(node.needs_walk.then_some(position));
        }
        Ok(members)
    }
}
