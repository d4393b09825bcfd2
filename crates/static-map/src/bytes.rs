//! A map as one run of bytes.

use zerocopy::little_endian::{U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::{Bucket, Error, Key, Map, MapBuf};

const MAGIC: [u8; 4] = *b"GSMP";
const VERSION: u32 = 1;
/// Each array starts at a multiple of this, which suits every primitive type.
const ALIGNMENT: usize = 16;

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct Header {
    magic: [u8; 4],
    version: U32,
    key_size: U32,
    value_size: U32,
    bucket_count: U64,
    entry_count: U64,
}

const _: () = assert!(size_of::<Header>() == 32);

/// The bytes of the three arrays. Their lengths agree with the header.
struct Arrays<'a> {
    entry_count: usize,
    buckets: &'a [u8],
    keys: &'a [u8],
    values: &'a [u8],
}

impl<'a> Arrays<'a> {
    fn parse<K, V>(bytes: &'a [u8]) -> Result<Self, Error> {
        let (header, _) = Header::ref_from_prefix(bytes).map_err(|_| Error::NotAMap)?;
        if header.magic != MAGIC {
            return Err(Error::NotAMap);
        }
        if header.version.get() != VERSION {
            return Err(Error::Version(header.version.get()));
        }
        require_size::<K>("key", header.key_size)?;
        require_size::<V>("value", header.value_size)?;

        // With 128 bits, no count in the header can overflow these.
        let after = |previous_end: u128, count: U64, size: usize| {
            let start = previous_end.next_multiple_of(ALIGNMENT as u128);
            (start, start + u128::from(count.get()) * size as u128)
        };
        let header_end = size_of::<Header>() as u128;
        let buckets = after(header_end, header.bucket_count, size_of::<Bucket>());
        let keys = after(buckets.1, header.entry_count, size_of::<K>());
        let values = after(keys.1, header.entry_count, size_of::<V>());
        // Entries without a size take no bytes, so the length alone would not bound their number.
        let expected = values.1.max(header.entry_count.get().into());
        if expected != bytes.len() as u128 {
            return Err(Error::ByteLength {
                expected: u64::try_from(expected).unwrap_or(u64::MAX),
                found: bytes.len(),
            });
        }
        let slice = |(start, end): (u128, u128)| &bytes[start as usize..end as usize];
        Ok(Self {
            entry_count: header.entry_count.get() as usize,
            buckets: slice(buckets),
            keys: slice(keys),
            values: slice(values),
        })
    }
}

fn require_size<T>(what: &'static str, stored: U32) -> Result<(), Error> {
    let expected = size_of::<T>();
    let found = stored.get() as usize;
    if found != expected {
        return Err(Error::ElementSize {
            what,
            expected,
            found,
        });
    }
    Ok(())
}

/// `bytes` as a slice of `T`. Their length has been checked, so only their address can be wrong.
fn borrow<T: FromBytes + Immutable>(bytes: &[u8]) -> Result<&[T], Error> {
    <[T]>::ref_from_bytes(bytes).map_err(|_| Error::Misaligned(align_of::<T>()))
}

/// The `count` values of `T` in `bytes`, at any address.
fn copy<T: FromBytes>(mut bytes: &[u8], count: usize) -> Vec<T> {
    let mut values = Vec::with_capacity(count);
    while values.len() < count
        && let Ok((value, rest)) = T::read_from_prefix(bytes)
    {
        values.push(value);
        bytes = rest;
    }
    values
}

impl<'a, K, V> Map<'a, K, V> {
    /// Serializes the map, for [`from_bytes`](Self::from_bytes) or [`MapBuf::from_bytes`].
    ///
    /// Keys and values must be plain data, as defined by the traits of [`zerocopy`] 0.8. Integers,
    /// floats, [`Guid`](gamearc_core::Guid) and arrays of them qualify, but strings do not.
    ///
    /// ```
    /// use gamearc_static_map::{Map, MapBuf};
    ///
    /// let built = MapBuf::build([(7_u64, 1.5_f32), (12, 2.5)])?;
    /// let bytes = built.as_map().to_bytes();
    /// let loaded = MapBuf::<u64, f32>::from_bytes(&bytes)?;
    /// assert_eq!(loaded.as_map().get(&12), Some(&2.5));
    /// # Ok::<(), gamearc_static_map::Error>(())
    /// ```
    ///
    /// # Layout
    ///
    /// | offset | bytes | content |
    /// |---|---|---|
    /// | 0 | 4 | `GSMP` |
    /// | 4 | 4 | the version, 1 |
    /// | 8 | 4 | the size of a key |
    /// | 12 | 4 | the size of a value |
    /// | 16 | 8 | the number of buckets |
    /// | 24 | 8 | the number of entries |
    /// | 32 | 8 each | the buckets: the position of the first key, and the number of keys, in 4 bytes each |
    /// | the next multiple of 16 | | the keys |
    /// | the next multiple of 16 | | the values, and nothing after them |
    ///
    /// Padding is zero. The header and the buckets are little-endian. Keys and values are stored as
    /// they are in memory, so plain integers have the byte order of the machine.
    pub fn to_bytes(&self) -> Vec<u8>
    where
        K: IntoBytes + Immutable,
        V: IntoBytes + Immutable,
    {
        let header = Header {
            magic: MAGIC,
            version: U32::new(VERSION),
            key_size: U32::new(size_of::<K>() as u32),
            value_size: U32::new(size_of::<V>() as u32),
            bucket_count: U64::new(self.buckets().len() as u64),
            entry_count: U64::new(self.len() as u64),
        };
        let arrays = [
            self.buckets().as_bytes(),
            self.keys().as_bytes(),
            self.values().as_bytes(),
        ];
        let mut bytes = header.as_bytes().to_vec();
        for array in arrays {
            bytes.resize(bytes.len().next_multiple_of(ALIGNMENT), 0);
            bytes.extend_from_slice(array);
        }
        bytes
    }

    /// Borrows a map from the bytes that [`to_bytes`](Self::to_bytes) wrote, in constant time.
    ///
    /// It checks the header, the length, and the sizes of `K` and `V`. Use [`verify`](Self::verify)
    /// to check the buckets and keys too.
    ///
    /// Fails with [`Error::Misaligned`] unless the bytes are aligned for `K` and `V`, as those of a
    /// memory-mapped file are. It does not compile for zero-sized values such as `()`.
    /// [`MapBuf::from_bytes`] has neither restriction.
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self, Error>
    where
        K: FromBytes + Immutable,
        V: FromBytes + Immutable,
    {
        let arrays = Arrays::parse::<K, V>(bytes)?;
        let buckets = borrow(arrays.buckets)?;
        let keys = borrow(arrays.keys)?;
        let values = borrow(arrays.values)?;
        Self::new(buckets, keys, values)
    }
}

impl<K: Key + FromBytes, V: FromBytes> MapBuf<K, V> {
    /// Copies the map that [`Map::to_bytes`] wrote, from bytes at any address, and
    /// [verifies](Map::verify) it. The bytes have no checksum, so a changed value is not noticed.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let arrays = Arrays::parse::<K, V>(bytes)?;
        let buckets = borrow(arrays.buckets)?;
        let keys = copy(arrays.keys, arrays.entry_count);
        let values = copy(arrays.values, arrays.entry_count);
        Map::new(buckets, &keys, &values)?.verify::<K>()?;
        Ok(Self {
            buckets: buckets.to_vec(),
            keys,
            values,
        })
    }
}
