//! Writing a model: into the places that its lists had, or with a new layout.

use zerocopy::{FromBytes, IntoBytes};

use super::layout::{
    BASE, Entry, GROUPED_MODES, GroupCounts, Header, Layout, List, RTMD_FLAGS, RTMD_SIGNATURE,
    SIGNATURE, Scale,
};
use super::{Object, Packet, Variant, form, read};
use crate::console::scalar::SVector;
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

/// The file of a model. `source` is the file that it was read from, or empty for a new model.
pub(super) fn model(variant: Variant, objects: &[Object], source: &[u8]) -> Result<Vec<u8>> {
    let mut encoded = Vec::new();
    for object in objects {
        encoded.push(encode(object, variant)?);
    }
    let Ok(old) = Layout::of(source) else {
        let flags = match variant {
            Variant::Rtmd => RTMD_FLAGS[0],
            Variant::Tmd | Variant::ShadowTower => 0,
        };
        return with_new_layout(variant, flags, objects, &encoded);
    };
    if let Some(file) = in_place(objects, &encoded, &old, source) {
        return Ok(file);
    }
    let mut file = with_new_layout(variant, old.flags, objects, &encoded)?;
    file.extend(&source[old.len..]);
    Ok(file)
}

fn encode(object: &Object, variant: Variant) -> Result<Encoded> {
    let mut packets = Vec::new();
    let mut groups = GroupCounts::default();
    if variant == Variant::ShadowTower {
        groups = put_groups(&mut packets, &object.packets)?;
    } else {
        for packet in &object.packets {
            packets.extend(packet.header.as_bytes());
            put_body(&mut packets, packet, variant)?;
        }
    }
    Ok(Encoded {
        vertices: encode_vectors(&object.vertices),
        normals: encode_vectors(&object.normals),
        packets,
        groups,
    })
}

fn encode_vectors(vectors: &[SVector]) -> Vec<u8> {
    let mut list = Vec::new();
    for vector in vectors {
        list.extend(vector.to_stored().as_bytes());
    }
    list
}

/// Appends the bodies of `packets` in Shadow Tower's order, and returns the count of each group.
fn put_groups(list: &mut Vec<u8>, packets: &[Packet]) -> Result<GroupCounts> {
    let headers = GROUPED_MODES.map(|mode| form::Header::standard(mode, 0));
    if let Some(stray) = packets
        .iter()
        .find(|packet| !headers.contains(&packet.header))
    {
        return Err(Error::UnstorablePacket {
            mode: stray.header.mode,
            flag: stray.header.flag,
        });
    }
    let mut counts = GroupCounts::default();
    for (header, count) in headers.into_iter().zip(&mut counts) {
        let group = packets.iter().filter(|packet| packet.header == header);
        *count = count_u16("packets of one form", group.clone().count())?.into();
        for packet in group {
            put_body(list, packet, Variant::ShadowTower)?;
        }
    }
    Ok(counts)
}

/// Appends a packet's body, with its indices in the form that `variant` stores.
fn put_body(list: &mut Vec<u8>, packet: &Packet, variant: Variant) -> Result<()> {
    let step = variant.reference_step();
    let mut packet = packet.clone();
    for reference in packet.references_mut() {
        let index = u16::from_le_bytes(*reference);
        let Some(stored) = index.checked_mul(step) else {
            let limit = (1 << 16) / usize::from(step);
            return Err(Error::too_many(
                "vertices or normals",
                usize::from(index) + 1,
                limit,
            ));
        };
        *reference = stored.to_le_bytes();
    }
    list.extend(packet.body);
    Ok(())
}

/// A copy of `source` with each list overwritten; `None` if its layout cannot hold the objects.
fn in_place(
    objects: &[Object],
    encoded: &[Encoded],
    old: &Layout,
    source: &[u8],
) -> Option<Vec<u8>> {
    let mut file = source.to_vec();
    for (new, places) in encoded.iter().zip(&old.objects) {
        for (bytes, place) in [
            (&new.vertices, &places.vertices),
            (&new.normals, &places.normals),
            (&new.packets, &places.packets),
        ] {
            if bytes.len() != place.len() {
                return None;
            }
            file[place.clone()].copy_from_slice(bytes);
        }
    }
    if old.variant != Variant::ShadowTower {
        let count = old.objects.len();
        let (table, _) =
            <[Entry<Scale>]>::mut_from_prefix_with_elems(&mut file[BASE..], count).ok()?;
        for (entry, object) in table.iter_mut().zip(objects) {
            entry.tail = object.scale.into();
        }
    }

    // Objects may share a list, or a count may have changed. That can only be found by reading the
    // result back.
    let layout = Layout::of(&file).ok()?;
    let read_back = read::objects(&file, &layout).ok()?;
    (read_back == objects).then_some(file)
}

/// A file of the header, the object table, and then each object's packets, vertices and normals.
fn with_new_layout(
    variant: Variant,
    flags: u32,
    objects: &[Object],
    encoded: &[Encoded],
) -> Result<Vec<u8>> {
    let signature = match variant {
        Variant::Tmd | Variant::ShadowTower => SIGNATURE,
        Variant::Rtmd => RTMD_SIGNATURE,
    };
    let table_len = match variant {
        Variant::Tmd => objects.len() * size_of::<Entry<Scale>>(),
        Variant::Rtmd => objects.len().max(RTMD_TABLE_ROOM) * size_of::<Entry<Scale>>(),
        Variant::ShadowTower => objects.len() * size_of::<Entry<GroupCounts>>(),
    };
    let header = Header {
        signature: signature.into(),
        flags: flags.into(),
        objects: count_u32("objects", objects.len())?.into(),
    };
    let mut file = header.as_bytes().to_vec();
    file.resize(BASE + table_len, 0);

    let mut table = Vec::new();
    for (object, new) in objects.iter().zip(encoded) {
        let packets = append_list(&mut file, &new.packets, object.packets.len())?;
        let vertices = append_list(&mut file, &new.vertices, object.vertices.len())?;
        let normals = append_list(&mut file, &new.normals, object.normals.len())?;
        if variant == Variant::ShadowTower {
            let tail = new.groups;
            let entry = Entry {
                vertices,
                normals,
                packets,
                tail,
            };
            table.extend(entry.as_bytes());
        } else {
            let tail = Scale::new(object.scale);
            let entry = Entry {
                vertices,
                normals,
                packets,
                tail,
            };
            table.extend(entry.as_bytes());
        }
    }
    file[BASE..][..table.len()].copy_from_slice(&table);
    Ok(file)
}

/// Appends a list of `count` items, and returns the record that points to it.
fn append_list(file: &mut Vec<u8>, bytes: &[u8], count: usize) -> Result<List> {
    let list = List {
        offset: count_u32("bytes for a model", file.len() - BASE)?.into(),
        count: count_u32("entries for a list", count)?.into(),
    };
    file.extend(bytes);
    Ok(list)
}
