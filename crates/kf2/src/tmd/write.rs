//! Writing a model: into the places that its lists had, or afresh.

use zerocopy::{FromBytes, IntoBytes};

use super::layout::{
    BASE, Entry, GROUPED_MODES, GroupCounts, Header, Layout, List, RTMD_FLAGS, SIGNATURE, Scale,
};
use super::model::read_objects;
use super::{Object, Packet, Variant, form};
use crate::SVector;
use crate::error::{Error, Result, count_u16, count_u32};

/// The game's RTMD files leave room for this many objects.
const RTMD_TABLE_ROOM: usize = 240;

/// The bytes of one object's lists.
struct Encoded {
    vertices: Vec<u8>,
    normals: Vec<u8>,
    packets: Vec<u8>,
    groups: GroupCounts,
}

pub(super) fn model(variant: Variant, objects: &[Object], source: &[u8]) -> Result<Vec<u8>> {
    let encoded = objects
        .iter()
        .map(|object| encode(object, variant))
        .collect::<Result<Vec<_>>>()?;
    let old = Layout::of(source).ok();
    if let Some(file) = old
        .as_ref()
        .and_then(|old| in_place(objects, &encoded, old, source))
    {
        return Ok(file);
    }
    let usual_flags = if variant == Variant::Rtmd {
        RTMD_FLAGS[0]
    } else {
        0
    };
    let mut file = afresh(
        variant,
        old.as_ref().map_or(usual_flags, |old| old.flags),
        objects,
        &encoded,
    )?;
    file.extend(old.map_or(&[][..], |old| &source[old.len..]));
    Ok(file)
}

fn encode(object: &Object, variant: Variant) -> Result<Encoded> {
    let vectors = |list: &[SVector]| {
        list.iter()
            .map(|vector| vector.to_stored())
            .collect::<Vec<_>>()
            .as_bytes()
            .to_vec()
    };
    let (mut packets, mut groups) = (Vec::new(), GroupCounts::default());
    if variant == Variant::ShadowTower {
        let in_group = |packet: &Packet, mode| packet.header == form::Header::standard(mode, 0);
        let is_stray = |packet: &&Packet| !GROUPED_MODES.iter().any(|&mode| in_group(packet, mode));
        if let Some(stray) = object.packets.iter().find(is_stray) {
            return Err(Error::UnstorablePacket {
                mode: stray.header.mode,
                flag: stray.header.flag,
            });
        }
        for (mode, count) in GROUPED_MODES.into_iter().zip(&mut groups) {
            let mut group = object
                .packets
                .iter()
                .filter(|packet| in_group(packet, mode));
            *count = count_u16("packets of one form", group.clone().count())?.into();
            group.try_for_each(|packet| put_body(&mut packets, packet, variant))?;
        }
    } else {
        for packet in &object.packets {
            packets.extend(packet.header.as_bytes());
            put_body(&mut packets, packet, variant)?;
        }
    }
    Ok(Encoded {
        vertices: vectors(&object.vertices),
        normals: vectors(&object.normals),
        packets,
        groups,
    })
}

fn put_body(list: &mut Vec<u8>, packet: &Packet, variant: Variant) -> Result<()> {
    let (mut packet, step) = (packet.clone(), variant.reference_step());
    for reference in packet.references_mut() {
        let index = u16::from_le_bytes(*reference);
        let too_far = || {
            Error::too_many(
                "vertices or normals",
                usize::from(index) + 1,
                (1 << 16) / usize::from(step),
            )
        };
        *reference = index.checked_mul(step).ok_or_else(too_far)?.to_le_bytes();
    }
    list.extend(packet.body);
    Ok(())
}

fn in_place(
    objects: &[Object],
    encoded: &[Encoded],
    old: &Layout,
    source: &[u8],
) -> Option<Vec<u8>> {
    let mut file = source.to_vec();
    for (new, lists) in encoded.iter().zip(&old.objects) {
        let moves = [
            (&new.vertices, &lists.vertices),
            (&new.normals, &lists.normals),
            (&new.packets, &lists.packets),
        ];
        for (bytes, place) in moves {
            (bytes.len() == place.len()).then(|| file[place.clone()].copy_from_slice(bytes))?;
        }
    }
    if old.variant != Variant::ShadowTower {
        let (table, _) =
            <[Entry<Scale>]>::mut_from_prefix_with_elems(&mut file[BASE..], old.objects.len())
                .ok()?;
        table
            .iter_mut()
            .zip(objects)
            .for_each(|(entry, object)| entry.tail = object.scale.into());
    }
    // Objects may share a list, or a count may have changed; only reading the result back tells.
    (read_objects(&file, &Layout::of(&file).ok()?).ok()? == objects).then_some(file)
}

fn afresh(
    variant: Variant,
    flags: u32,
    objects: &[Object],
    encoded: &[Encoded],
) -> Result<Vec<u8>> {
    let (signature, table_len) = match variant {
        Variant::Tmd => (SIGNATURE, objects.len() * size_of::<Entry<Scale>>()),
        Variant::Rtmd => (
            0,
            objects.len().max(RTMD_TABLE_ROOM) * size_of::<Entry<Scale>>(),
        ),
        Variant::ShadowTower => (SIGNATURE, objects.len() * size_of::<Entry<GroupCounts>>()),
    };
    let count = count_u32("objects", objects.len())?;
    let mut file = Header {
        signature: signature.into(),
        flags: flags.into(),
        objects: count.into(),
    }
    .as_bytes()
    .to_vec();
    let mut data = Vec::new();
    for (object, new) in objects.iter().zip(encoded) {
        let mut place = |bytes: &[u8], count: usize| -> Result<List> {
            let offset = count_u32("bytes for a model", table_len + data.len())?.into();
            data.extend(bytes);
            Ok(List {
                offset,
                count: count_u32("entries for a list", count)?.into(),
            })
        };
        let packets = place(&new.packets, object.packets.len())?;
        let vertices = place(&new.vertices, object.vertices.len())?;
        let normals = place(&new.normals, object.normals.len())?;
        if variant == Variant::ShadowTower {
            file.extend(
                Entry {
                    vertices,
                    normals,
                    packets,
                    tail: new.groups,
                }
                .as_bytes(),
            );
        } else {
            file.extend(
                Entry {
                    vertices,
                    normals,
                    packets,
                    tail: Scale::new(object.scale),
                }
                .as_bytes(),
            );
        }
    }
    file.resize(BASE + table_len, 0);
    file.append(&mut data);
    Ok(file)
}
