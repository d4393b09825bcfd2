//! Models: TMD, the game's prepared RTMD, and Shadow Tower's variant.
//!
//! ```
//! use gamearc_kf2::tmd::{Corner, Corners, Object, Polygon, Primitive, Tmd};
//! use gamearc_kf2::SVector;
//!
//! let corner = |vertex| Corner { vertex, colour: [200, 40, 40], ..Corner::default() };
//! let triangle = Polygon::new(Corners::Triangle([corner(0), corner(1), corner(2)]));
//! let object = Object {
//!     vertices: vec![SVector::new(0, 0, 0), SVector::new(100, 0, 0), SVector::new(0, 100, 0)],
//!     normals: vec![SVector::new(0, 0, -4096)],
//!     packets: vec![Primitive::Polygon(triangle).into()],
//!     scale: 0,
//! };
//!
//! let model = Tmd::parse(&Tmd::new(vec![object]).to_bytes()?)?;
//! assert_eq!(model.objects()[0].packets[0].primitive(), Some(Primitive::Polygon(triangle)));
//! # Ok::<(), gamearc_kf2::Error>(())
//! ```

mod encode;
mod form;
mod layout;
mod model;
mod object;
mod packet;
mod primitive;
mod read;
mod write;

pub use layout::Variant;
pub(crate) use layout::{SIGNATURE, measure, resemblance};
pub use model::Tmd;
pub use object::Object;
pub use packet::Packet;
pub use primitive::{Corner, Corners, Line, Polygon, Primitive, Shading, Sprite};
