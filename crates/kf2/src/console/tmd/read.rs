//! Decoding the lists of a model.

use gamearc_core::bytes;
use zerocopy::FromBytes;

use super::layout::{Layout, Lists, Tail, groups};
use super::{Object, Packet, Variant, form};
use crate::console::scalar::{SVector, StoredVector};
use crate::error::{Error, Result};

/// Decodes every object of a file whose lists `layout` has found.
pub(super) fn objects(file: &[u8], layout: &Layout) -> Result<Vec<Object>> {
    let mut objects = Vec::with_capacity(layout.objects.len());
    for lists in &layout.objects {
        objects.push(Object {
            vertices: vectors(&file[lists.vertices.clone()]),
            normals: vectors(&file[lists.normals.clone()]),
            packets: packets(file, lists, layout.variant)?,
            scale: match lists.tail {
                Tail::Scale(scale) => scale.get(),
                Tail::Groups(_) => 0,
            },
        });
    }
    Ok(objects)
}

fn vectors(list: &[u8]) -> Vec<SVector> {
    let stored = <[StoredVector]>::ref_from_bytes(list).unwrap_or_default();
    stored.iter().copied().map(SVector::from_stored).collect()
}

fn packets(file: &[u8], lists: &Lists, variant: Variant) -> Result<Vec<Packet>> {
    // Shadow Tower stores no headers. Its counts imply them.
    let mut implied_headers = Vec::new();
    if let Tail::Groups(counts) = lists.tail {
        for group in groups(counts) {
            implied_headers.extend(std::iter::repeat_n(group.header, group.count));
        }
    }

    let mut packets = Vec::new();
    let mut at = lists.packets.start;
    while at < lists.packets.end {
        let start = at;
        let header = if let Some(&implied) = implied_headers.get(packets.len()) {
            implied
        } else {
            at += size_of::<form::Header>();
            *bytes::record::<form::Header>(file, start as u64, "a primitive")?
        };
        let body = bytes::slice(file, at as u64, header.body_len() as u64, "a primitive")?;
        at += body.len();

        let mut packet = Packet {
            header,
            body: body.into(),
        };
        references_to_indices(&mut packet, variant, start)?;
        packets.push(packet);
    }
    Ok(packets)
}

/// Turns the stored references of the packet at `offset`, which may be byte offsets, into indices.
fn references_to_indices(packet: &mut Packet, variant: Variant, offset: usize) -> Result<()> {
    let step = variant.reference_step();
    for reference in packet.references_mut() {
        let stored = u16::from_le_bytes(*reference);
        if stored % step != 0 {
            let what = "a reference of the primitive";
            return Err(Error::invalid(what, offset, stored, "a multiple of 8"));
        }
        *reference = (stored / step).to_le_bytes();
    }
    Ok(())
}
