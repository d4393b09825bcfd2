//! Where the entries of each container start and end. Detection and the public containers share it.

pub(crate) mod checksum;
pub(crate) mod measure;
pub(crate) mod split;
pub(crate) mod table;
