//! Questions about the shape of a type, and routes through it.
//!
//! A route has the position of one field or element for each level, as in [`View::at`].

use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{Type, View};

/// The deepest that a value may nest. It also ends the loops over types that contain themselves.
pub(crate) const DEEPEST: usize = 128;

pub(crate) fn without_optionals(mut ty: Type<'_>) -> Type<'_> {
    for _ in 0..DEEPEST {
        match ty.inner() {
            Some(inner) if ty.kind() == Kind::BlobOptional => ty = inner,
            _ => break,
        }
    }
    ty
}

/// The type of an array's elements.
pub(crate) fn element_type(ty: Type<'_>) -> Option<Type<'_>> {
    match ty.kind() {
        Kind::BlobArray | Kind::StaticArray => ty.inner(),
        _ => None,
    }
}

pub(crate) fn is_integer(ty: Type<'_>) -> bool {
    use Kind::{Sint8, Sint16, Sint32, Sint64, Uint8, Uint16, Uint32, Uint64};
    matches!(
        ty.kind(),
        Uint8 | Sint8 | Uint16 | Sint16 | Uint32 | Sint32 | Uint64 | Sint64
    )
}

pub(crate) fn is_number(ty: Type<'_>) -> bool {
    is_integer(ty) || matches!(ty.kind(), Kind::Float32 | Kind::Float64)
}

pub(crate) fn is_guid(ty: Type<'_>) -> bool {
    matches!(ty.kind(), Kind::Guid | Kind::ObjectReference)
}

pub(crate) fn is_bitmask(ty: Type<'_>) -> bool {
    use Kind::{Bitmask8, Bitmask16, Bitmask32, Bitmask64};
    matches!(ty.kind(), Bitmask8 | Bitmask16 | Bitmask32 | Bitmask64)
}

/// Whether the struct `ty`, or one of its bases, has the short name `name`.
pub(crate) fn derives_from(ty: Type<'_>, name: &str) -> bool {
    let base = |ty: &Type<'_>| ty.kind() == Kind::Struct;
    let lineage = std::iter::successors(Some(ty), |ty| ty.inner().filter(base));
    let mut lineage = lineage.take(DEEPEST);
    lineage.any(|ty| ty.resolved().name() == name)
}

/// The position and the type of the field `name` of a struct.
pub(crate) fn member<'t>(ty: Type<'t>, name: &str) -> Option<(usize, Type<'t>)> {
    let mut fields = ty.fields().enumerate();
    let (position, field) = fields.find(|(_, field)| field.name == name)?;
    Some((position, field.ty))
}

/// The route and the type of the field at a path of names with dots, which may be empty.
pub(crate) fn route_to<'t>(mut ty: Type<'t>, path: &str) -> Option<(Vec<usize>, Type<'t>)> {
    let mut route = Vec::new();
    for name in path.split('.').filter(|name| !name.is_empty()) {
        let (position, field) = member(ty, name)?;
        route.push(position);
        ty = field;
    }
    Some((route, ty))
}

/// `route`, continued by `rest`.
pub(crate) fn joined(route: &[usize], rest: &[usize]) -> Vec<usize> {
    [route, rest].concat()
}

/// Any number, rounded to the nearest `f64`.
#[expect(clippy::cast_precision_loss, reason = "callers only rank or estimate")]
pub(crate) fn approximate(view: View<'_>) -> Option<f64> {
    match view.content().ok()? {
        Data::Unsigned(number) => Some(number as f64),
        Data::Signed(number) => Some(number as f64),
        Data::F32(number) => Some(number.into()),
        Data::F64(number) => Some(number),
        _ => None,
    }
}

/// Whether two checked values are equal. A value that does not decode is equal to none.
pub(crate) fn is_same(a: View<'_>, b: View<'_>) -> bool {
    a.equals(b).unwrap_or(false)
}
