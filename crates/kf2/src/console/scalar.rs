//! The console's numbers, vectors and colours.

use zerocopy::little_endian::I16;

/// A signed number in 4096ths, as in normals.
///
/// ```
/// assert_eq!(gamearc_kf2::Fixed16(-2048).to_f32(), -0.5);
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fixed16(pub i16);

impl Fixed16 {
    /// One whole.
    pub const ONE: Self = Self(4096);

    /// The nearest number that can be stored, which is from -8 to just under 8.
    pub fn from_f32(value: f32) -> Self {
        Self((value * f32::from(Self::ONE.0)).round() as i16)
    }

    /// The exact value.
    pub fn to_f32(self) -> f32 {
        f32::from(self.0) / f32::from(Self::ONE.0)
    }
}

/// A vertex in whole units, or a normal in [`Fixed16`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct SVector {
    /// To the right.
    pub x: i16,
    /// Downward.
    pub y: i16,
    /// Away from the viewer.
    pub z: i16,
    /// Unused by the console. It is written back as it was read.
    pub spare: i16,
}

pub(crate) type StoredVector = [I16; 4];

impl SVector {
    /// The vector with these coordinates.
    pub const fn new(x: i16, y: i16, z: i16) -> Self {
        Self { x, y, z, spare: 0 }
    }

    /// The three coordinates.
    pub const fn xyz(self) -> [i16; 3] {
        [self.x, self.y, self.z]
    }

    pub(crate) fn from_stored(stored: StoredVector) -> Self {
        let [x, y, z, spare] = stored.map(I16::get);
        Self { x, y, z, spare }
    }

    pub(crate) fn to_stored(self) -> StoredVector {
        [self.x, self.y, self.z, self.spare].map(I16::new)
    }
}

/// Five bits each of red, green and blue from bit 0 up, and the semi-transparency bit (STP) on top.
///
/// ```
/// use gamearc_kf2::Colour16;
///
/// assert_eq!(Colour16(0x001f).to_rgba(), [255, 0, 0, 255]);
/// // Zero is not drawn, so opaque black needs the top bit.
/// assert_eq!(Colour16::from_rgba([0, 0, 0, 255]), Colour16::BLACK);
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Colour16(pub u16);

impl Colour16 {
    /// The one value that is never drawn.
    pub const TRANSPARENT: Self = Self(0);
    /// Opaque black.
    pub const BLACK: Self = Self(Self::STP);
    const STP: u16 = 0x8000;

    /// Keeps the top five bits of each channel. An alpha below 128 is transparent.
    pub fn from_rgba([red, green, blue, alpha]: [u8; 4]) -> Self {
        if alpha < 128 {
            return Self::TRANSPARENT;
        }
        let [red, green, blue] = [red, green, blue].map(|channel| u16::from(channel >> 3));
        match red | (green << 5) | (blue << 10) {
            0 => Self::BLACK,
            rgb => Self(rgb),
        }
    }

    /// Widens each channel by repeating its top bits. Alpha is 0 for
    /// [`TRANSPARENT`](Self::TRANSPARENT), else 255.
    pub fn to_rgba(self) -> [u8; 4] {
        let channel = |shift: u16| {
            let five_bits = ((self.0 >> shift) & 31) as u8;
            (five_bits << 3) | (five_bits >> 2)
        };
        let alpha = if self == Self::TRANSPARENT { 0 } else { 255 };
        [channel(0), channel(5), channel(10), alpha]
    }

    /// Whether a semi-transparent polygon blends this colour with what is behind it.
    pub fn stp(self) -> bool {
        self.0 & Self::STP != 0
    }

    /// Sets or clears the semi-transparency bit. Black and transparent are not changed, because
    /// that bit is what tells them apart.
    pub fn with_stp(self, stp: bool) -> Self {
        match self.0 & !Self::STP {
            0 => self,
            rgb if stp => Self(rgb | Self::STP),
            rgb => Self(rgb),
        }
    }
}
