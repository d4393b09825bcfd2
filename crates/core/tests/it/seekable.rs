use std::io::{Cursor, ErrorKind};
use std::thread;

use gamearc_core::fs::{ReadAt, Seekable};

#[test]
fn threads_read_by_offset_wherever_the_reader_was() {
    let mut cursor = Cursor::new((0..100).collect::<Vec<u8>>());
    cursor.set_position(50);
    let reader = &Seekable::new(cursor);
    thread::scope(|scope| {
        for first in [0, 40, 98] {
            scope.spawn(move || {
                for _ in 0..1000 {
                    let mut pair = [0; 2];
                    reader.read_exact_at(&mut pair, first.into()).unwrap();
                    assert_eq!((pair, reader.size().unwrap()), ([first, first + 1], 100));
                }
            });
        }
    });
    for offset in [99, u64::MAX] {
        let error = reader.read_exact_at(&mut [0; 2], offset).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::UnexpectedEof);
    }
}
