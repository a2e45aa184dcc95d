//! The data that crosses the boundary, for the host and for `export_plugin!`.
//!
//! What a released version has written stays readable permanently. So:
//!
//! - Names and meanings never change. A new field has a default that means what its absence did.
//! - A reader skips fields, abilities, limits, services and replies that it does not know.
//! - Where that would give a wrong result, the writer names the addition in `needs`, and a reader
//!   that does not know the name refuses.
//! - The host sends objects, true curves and surfaces, or a new shape, role or fill rule, only to a
//!   format whose abilities ask for it.

mod curves;
mod description;
mod messages;
mod objects;
mod scene;
mod shapes;
mod values;

pub use description::{Description, FormatData};
pub use messages::*;
pub use scadkit_plugin_boundary::{Message, Replies, Services};
pub use scene::SceneData;

use std::borrow::Cow;

use bytemuck::Pod;
use scadkit_plugin_boundary::RSlice;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::FormatError;

/// The fields of one kind of message.
pub trait Fields: Serialize + DeserializeOwned {
    /// The message's name.
    const NAME: &str;

    /// Reads the fields of `message`, whatever its name.
    fn read(message: &Message) -> Result<Self, FormatError> {
        serde_json::from_slice(&message.fields)
            .map_err(|error| FormatError::new(format!("malformed `{}`: {error}", Self::NAME)))
    }

    /// Sends these fields without arrays.
    fn send(&self, replies: &mut Replies) -> bool {
        Arrays::default().with_message(self, |message| replies.send(message))
    }
}

/// The index of one of a message's arrays.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Array(usize);

impl Array {
    /// Its bytes, where they lie.
    pub fn bytes<'a>(self, message: &Message<'a>) -> Result<&'a [u8], FormatError> {
        let array = message.arrays.as_slice().get(self.0);
        array.map(RSlice::as_slice).ok_or_else(|| FormatError::new("an array is missing"))
    }

    /// Its items: the one copy that is made of them.
    fn copy<T: Pod>(self, message: &Message) -> Result<Vec<T>, FormatError> {
        let bytes = self.bytes(message)?;
        if !bytes.len().is_multiple_of(size_of::<T>()) {
            return Err(FormatError::new("an array ends in the middle of an item"));
        }
        Ok(bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect())
    }
}

/// The arrays of a message that is being put together.
#[derive(Default)]
pub struct Arrays<'a>(Vec<Cow<'a, [u8]>>);

impl<'a> Arrays<'a> {
    /// Adds `items` without copying them.
    pub fn lend<T: Pod>(&mut self, items: &'a [T]) -> Array {
        self.add(Cow::Borrowed(bytemuck::cast_slice(items)))
    }

    fn add(&mut self, bytes: Cow<'a, [u8]>) -> Array {
        self.0.push(bytes);
        Array(self.0.len() - 1)
    }

    /// Calls `deliver` with the message of `fields` and these arrays.
    pub fn with_message<F: Fields, T>(&self, fields: &F, deliver: impl FnOnce(&Message) -> T) -> T {
        let json = serde_json::to_vec(fields).expect("the keys of all fields are strings");
        let arrays: Vec<_> = self.0.iter().map(|bytes| RSlice::from_slice(bytes)).collect();
        deliver(&Message {
            name: F::NAME.into(),
            fields: RSlice::from_slice(&json),
            arrays: RSlice::from_slice(&arrays),
        })
    }
}

/// The additions that a reader must know.
#[derive(Default, Serialize, Deserialize)]
struct Needs(Vec<String>);

impl Needs {
    /// A scene has objects. A reader that skipped them would lose solids.
    const OBJECTS: &str = "objects";

    fn check(&self) -> Result<(), FormatError> {
        let unknown = self.0.iter().find(|addition| *addition != Self::OBJECTS);
        unknown.map_or(Ok(()), |addition| Err(too_new(format_args!("`{addition}`"))))
    }
}

fn too_new(what: impl std::fmt::Display) -> FormatError {
    FormatError::new(format!("{what} needs a newer version of scadkit"))
}

/// Both directions of an enum's names on the wire.
struct Names<T: 'static>(&'static [(T, &'static str)]);

impl<T: Copy + PartialEq> Names<T> {
    fn of(&self, value: T) -> String {
        let entry = self.0.iter().find(|(known, _)| *known == value);
        entry.map_or("unknown", |(_, name)| name).to_owned()
    }

    fn parse(&self, name: &str) -> Option<T> {
        self.0.iter().find_map(|&(value, known)| (known == name).then_some(value))
    }
}
