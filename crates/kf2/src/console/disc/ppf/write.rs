//! Writing a patch of version 3.

use byteorder::{ByteOrder, LittleEndian};
use zerocopy::IntoBytes;

use super::{
    BIN_CHECK_BLOCK_AT, CHECK_BLOCK_LEN, DESCRIPTION_LEN, FILE_ID_END, FILE_ID_START, Header,
    Options,
};
use crate::console::disc::changes::{Changes, Run};

const SIGNATURE: [u8; 5] = *b"PPF30";
const ENCODING: u8 = 2;
/// An offset of 8 bytes, and a length of one.
const RECORD_HEADER_LEN: usize = 9;

/// The patch that makes `changes`, whose runs do not overlap, to `image`. It has a check block and
/// no undo data, so it holds little of the original.
pub fn write(image: &[u8], changes: &Changes, description: &str) -> Vec<u8> {
    let description = &description[..description.floor_char_boundary(DESCRIPTION_LEN)];
    let check_block = image.get(BIN_CHECK_BLOCK_AT..BIN_CHECK_BLOCK_AT + CHECK_BLOCK_LEN);
    let mut header = Header {
        signature: SIGNATURE,
        encoding: ENCODING,
        description: [b' '; DESCRIPTION_LEN],
    };
    let options = Options {
        image_type: 0,
        has_check_block: check_block.is_some().into(),
        has_undo_data: 0,
        unused: 0,
    };
    header.description[..description.len()].copy_from_slice(description.as_bytes());

    let mut patch = [header.as_bytes(), options.as_bytes()].concat();
    patch.extend(check_block.unwrap_or_default());
    let len_without_records = patch.len();
    for run in changes.runs() {
        write_differences(&mut patch, image, run);
    }
    // Other tools expect a record, so this one changes nothing.
    if patch.len() == len_without_records {
        write_record(&mut patch, 0, &image[..1]);
    }
    // A last record that ends like a trailer would be taken for one.
    if patch[..patch.len() - 2].ends_with(FILE_ID_END) {
        patch.extend([FILE_ID_START, FILE_ID_END, &[0, 0]].concat());
    }
    patch
}

/// Writes records for the bytes of `run` that differ from `image` or lie past its end.
fn write_differences(patch: &mut Vec<u8>, image: &[u8], run: &Run) {
    let old = image.get(run.offset as usize..).unwrap_or_default();
    let differs = |at: usize| old.get(at) != Some(&run.bytes[at]);
    let mut from = 0;
    while let Some(start) = (from..run.bytes.len()).find(|&at| differs(at)) {
        let mut last = start;
        for at in start..run.bytes.len().min(start + usize::from(u8::MAX)) {
            if differs(at) {
                last = at;
            } else if at - last > RECORD_HEADER_LEN {
                // A new record is now shorter than the unchanged bytes.
                break;
            }
        }
        write_record(patch, run.offset + start as u64, &run.bytes[start..=last]);
        from = last + 1;
    }
}

fn write_record(patch: &mut Vec<u8>, offset: u64, bytes: &[u8]) {
    let mut header = [0; RECORD_HEADER_LEN];
    LittleEndian::write_u64(&mut header, offset);
    header[8] = bytes.len() as u8;
    patch.extend(header);
    patch.extend(bytes);
}
